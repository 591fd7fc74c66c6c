import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const QUERY = "SELECT b, count(*) AS n FROM t WHERE a = 1 AND b <> 'y' GROUP BY b ORDER BY n LIMIT 5";

/** V8 accepts bytecode only under the flags that it was saved with, so this run keeps those that it starts with. */
const RUN_AND_SAVE = `v8.setFlagsFromString = () => {};
  const { script, bytecode } = require(process.argv[1]);
  process.on('exit', () => fs.writeFileSync(bytecode, script.createCachedData()));`;

/**
 * Runs one small query through the command, and saves the bytecode of the functions that it used. Compiling them is
 * much of the time of a short run. The command works without the bytecode, so a failure here does not fail the build.
 */
export function saveBytecode(launcher) {
  const cwd = mkdtempSync(join(tmpdir(), 'fdb-build-'));
  try {
    spawnSync(process.execPath, [launcher, 'import', 'store', '-', '--name', 't'], {
      cwd,
      input: 'a,b\n1,x\n1,z\n2,x\n',
    });
    spawnSync(process.execPath, ['--eval', RUN_AND_SAVE, launcher, 'query', 'store', QUERY], { cwd });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

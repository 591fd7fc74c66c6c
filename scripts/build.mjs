// Builds dist/: the library with its types, the benchmark, and the command. Does nothing if dist/ is up to date.
// It writes nothing to standard output, which `npm pack` and `npm run bench` keep for their own results.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FOLDERS = ['src', 'formats', 'cli', 'bench', 'scripts'];
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'tsconfig.build.json'];
const STAMP = 'dist/.built';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Folders count too: removing a file changes only its folder. */
function sources() {
  const inside = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return [...SETTINGS, ...FOLDERS, ...FOLDERS.filter(existsSync).flatMap(inside)];
}

function emitLibrary() {
  const tsc = fileURLToPath(new URL('bin/tsc', import.meta.resolve('typescript/package.json')));
  const { status } = spawnSync(process.execPath, [tsc, '--project', 'tsconfig.build.json'], { stdio: [0, 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const built = changed(STAMP);
if (sources().some((path) => changed(path) >= built)) {
  const started = new Date();
  rmSync('dist', { recursive: true, force: true });
  emitLibrary();
  const { bundleCommand } = await import('./bundle-command.mjs');
  await bundleCommand('dist/bin');
  // Dated from the start, so that a file saved during the build is built next time.
  writeFileSync(STAMP, '');
  utimesSync(STAMP, started, started);
}

// Builds dist/: the library with its types, the benchmark, and the command. Does nothing if dist/ is up to date.
// It writes nothing to standard output, which `npm pack` and `npm run bench` keep for their own results.
// An argument names another directory to put dist/ in.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { saveBytecode } from './save-bytecode.mjs';

const FOLDERS = ['src', 'formats', 'cli', 'bench', 'scripts'];
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'tsconfig.build.json'];
const root = fileURLToPath(new URL('..', import.meta.url));
const dist = resolve(process.argv[2] ?? root, 'dist');
const stamp = join(dist, '.built');

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Folders count too: removing a file changes only its folder. */
function sources() {
  const inside = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return [...SETTINGS, ...FOLDERS, ...FOLDERS.filter(existsSync).flatMap(inside)];
}

function compilerPath() {
  try {
    return fileURLToPath(new URL('bin/tsc', import.meta.resolve('typescript/package.json')));
  } catch {
    console.error('The build tools are not installed. Run "npm install --include=dev", which also builds.');
    process.exit(1);
  }
}

function emitLibrary(tsc) {
  const { status } = spawnSync(process.execPath, [tsc, '--project', 'tsconfig.build.json', '--outDir', dist], {
    stdio: [0, 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}

process.chdir(root);
const built = changed(stamp);
if (sources().some((path) => changed(path) >= built)) {
  const started = new Date();
  const tsc = compilerPath();
  rmSync(dist, { recursive: true, force: true });
  emitLibrary(tsc);
  const { bundleCommand } = await import('./bundle-command.mjs');
  await bundleCommand(join(dist, 'bin')).catch((error) => {
    console.error(error.message);
    process.exit(1);
  });
  saveBytecode(join(dist, 'bin/fdb.js'));
  // Dated from the start, so that a file saved during the build is built next time.
  writeFileSync(stamp, '');
  utimesSync(stamp, started, started);
}

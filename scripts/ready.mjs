// Makes a clone ready to run: installs the dependencies if they are missing or out of date, and builds.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const changed = (path) => statSync(`${root}/${path}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const installed = changed('node_modules/.package-lock.json') >= changed('package-lock.json');

// `npm ci` builds too, through the prepare script. Its output goes to standard error.
const command = installed ? 'node scripts/build.mjs' : 'npm ci --include=dev --no-dry-run';
process.exitCode = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] }).status ?? 1;

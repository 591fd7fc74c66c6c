import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** `FDB_LONG=1` runs the seeded tests at full length. */
export const long = process.env.FDB_LONG === '1';

const directories = [];
afterAll(() => {
  for (const directory of directories) rmSync(directory, { recursive: true, force: true });
});

/** A new empty directory, removed when the test file ends. */
export function scratch(parent = tmpdir()) {
  mkdirSync(parent, { recursive: true });
  directories.push(mkdtempSync(join(parent, 'fdb-test-')));
  return directories.at(-1);
}

/** Bundles a TypeScript program of this project, so that a test can run it as a child process. */
export function bundle(entry) {
  const outfile = join(scratch(join(root, 'node_modules/.cache')), 'program.mjs');
  buildSync({
    entryPoints: [join(root, entry)],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
  return outfile;
}

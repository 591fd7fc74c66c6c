/** What is on the disk, seen from outside the store. */
import { existsSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { viewParents } from '../../src/storage/files/private-view.js';

/** Every file below a directory, by its relative path, with whatever a change to it would alter. */
export function filesOf(directory) {
  const paths = readdirSync(directory, { recursive: true }).sort();
  return Object.fromEntries(
    paths.flatMap((path) => {
      const stats = lstatSync(join(directory, path));
      if (!stats.isFile()) return [];
      return [[path, { size: stats.size, changed: stats.ctimeMs, crc: crc32(readFileSync(join(directory, path))) }]];
    }),
  );
}

export function databasesIn(store) {
  return readdirSync(store).filter((name) => name.startsWith('fdb-data-'));
}

/** The temporary directories of a process. */
export function viewsOf(pid) {
  const names = viewParents().flatMap((parent) => (existsSync(parent) ? readdirSync(parent) : []));
  return names.filter((name) => name.startsWith(`fdb-view-${pid}-`));
}

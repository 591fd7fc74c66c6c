import { existsSync, readdirSync, rmdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type ReadOptions, readTable } from '../../formats/read/read-table.js';
import type { ImportOptions } from '../../src/execution/options.js';
import type { Description } from '../../src/execution/reports.js';
import type { Table } from '../../src/execution/table.js';
import { removeIfEmpty } from '../../src/storage/remove-if-empty.js';
import { checkFree } from '../../src/storage/table-names.js';
import { nameKey } from '../../src/values/names.js';
import type { Context } from './context.js';

interface Incoming {
  readonly name: string;
  readonly table: Table;
  readonly replaces: boolean;
}

/** Every file is read before any is stored, so bad input in one leaves the store as it was, or not there at all. */
export async function importFiles(
  sources: readonly { readonly file: string; readonly name: string }[],
  reading: ReadOptions,
  options: ImportOptions,
  context: Context,
): Promise<Description[]> {
  const { store, control } = context;
  const isNew = isVacant(store.path);
  const existing = isNew ? [] : await (await store.open({ create: true })).list();
  for (const { name } of sources) checkFree(name, options.replace ?? false, existing);

  const { signal, onProgress, onNotice } = control;
  const incoming: Incoming[] = [];
  for (const { file, name } of sources) {
    const table = await readTable(file, { ...reading, memoryLimit: store.memoryLimit, signal, onProgress, onNotice });
    incoming.push({ name, table, replaces: existing.some((other) => nameKey(other.name) === nameKey(name)) });
  }

  const created = missingDirectories(resolve(store.path));
  try {
    return await storeAll(incoming, options, context);
  } catch (error) {
    if (isNew) {
      await store.close();
      await removeIfEmpty(store.path);
      removeDirectories(created);
    }
    throw error;
  }
}

/** A new table can be taken back if a later one fails, and a replaced one cannot: so those come last. */
async function storeAll(
  incoming: readonly Incoming[],
  options: ImportOptions,
  context: Context,
): Promise<Description[]> {
  const { screen, control } = context;
  const store = await context.store.open({ create: true });
  const stored = new Map<Incoming, Description>();
  try {
    for (const next of incoming.toSorted((a, b) => Number(a.replaces) - Number(b.replaces))) {
      screen.progress.announce(`factorising ${next.name}`);
      stored.set(next, await store.import(next.name, next.table, { ...options, ...control }));
    }
  } catch (error) {
    for (const { name, replaces } of stored.keys()) {
      const kept = (): void => screen.notice(`"${name}" had been stored before the import stopped, and stays.`);
      if (replaces) kept();
      else await store.drop(name).catch(kept);
    }
    throw error;
  }
  return incoming.flatMap((table) => stored.get(table) ?? []);
}

/** Whether nothing, or an empty directory, is there. */
function isVacant(path: string): boolean {
  try {
    return readdirSync(path).length === 0;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT';
  }
}

/** `path` and those of its ancestors that do not exist, deepest first. */
function missingDirectories(path: string): string[] {
  return existsSync(path) || dirname(path) === path ? [] : [path, ...missingDirectories(dirname(path))];
}

/** Only empty directories go, so a store that another process has begun to fill stays. */
function removeDirectories(paths: readonly string[]): void {
  try {
    for (const path of paths) if (existsSync(path)) rmdirSync(path);
  } catch {}
}

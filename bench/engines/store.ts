import { join } from 'node:path';
import { readTable } from '../../formats/index.js';
import { open, type Store } from '../../src/index.js';
import { type Answer, answerOf } from '../measure/answers.js';
import { type Run, timed } from '../measure/timing.js';
import type { Context } from '../section.js';
import type { DataSet, TableFile } from '../workload/workload.js';

/** Opens the store afresh, with nothing loaded, and closes it after `work`. */
export async function withStore<T>(path: string, work: (store: Store) => Promise<T>): Promise<T> {
  const store = await open(path, { create: true });
  try {
    return await work(store);
  } finally {
    await store.close();
  }
}

/** Gives the number of rows. */
export async function importFile(store: Store, { name, file, ...flags }: TableFile): Promise<bigint> {
  return (await store.import(name, await readTable(file, flags))).rows;
}

/** Times a query from its text to its last row. */
export async function timeQuery(store: Store, sql: string): Promise<Run & { readonly answer: Answer }> {
  const { ms, value } = await timed(async () => [...(await store.query(sql)).tuples()]);
  return { ms, stopped: false, answer: answerOf(value) };
}

/** Has the library load what it loads on first use. DuckDB's library is not timed while it loads either. */
export async function loadParser(store: Store): Promise<void> {
  await store.query('SELECT 1');
}

/** Adds to the data set's store whatever it lacks of `part`, and gives its path. */
export async function prepareStore(context: Context, part: DataSet): Promise<string> {
  const path = join(context.stores, `${context.workload.findIndex(({ name }) => name === part.name)}.fdb`);
  await withStore(path, async (store) => {
    await loadParser(store);
    const held = new Set((await store.list()).map(({ name }) => name));
    for (const table of part.tables) if (!held.has(table.name)) await importFile(store, table);
    for (const { name, sql } of part.joins) if (!held.has(name)) await store.compile(name, sql);
  });
  return path;
}

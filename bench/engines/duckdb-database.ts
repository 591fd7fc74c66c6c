/**
 * DuckDB's database file for a data set. The base tables are in the schema `main`. The schema `views` has each
 * join as a view over them, and `tables` has it as a table, or as a view where it is too large.
 */
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import type { Context } from '../section.js';
import { isMaterialised } from '../workload/cases.js';
import type { DataSet, TableFile } from '../workload/workload.js';
import { openDuckDb } from './duckdb.js';
import type { Peer } from './peer.js';
import { identifier, literal } from './quote.js';

export type Form = 'table' | 'view';

export interface Database {
  readonly path: string;
  /** Opens the file afresh, with the joins' names standing for this form, and closes it after `work`. */
  use<T>(form: Form, work: (duckDb: Peer) => Promise<T>): Promise<T>;
}

export function useForm(form: Form): string {
  return `SET search_path = '${form}s,main'`;
}

/** A FROM item that reads the file as `fdb import` does. */
export function fileSource(table: TableFile): string {
  if (/\.(parquet|jsonl?)(\.gz)?$/i.test(table.file)) return literal(table.file);
  const nulls = new Set(['', '\\N', table.null ?? '']);
  const options = [
    `header = ${table.header ?? table.columns === undefined}`,
    `nullstr = [${[...nulls].map(literal)}]`,
    'allow_quoted_nulls = false',
    'sample_size = -1',
    ...(table.columns ? [`names = [${table.columns.map(literal)}]`] : []),
    ...(table.delimiter ? [`delim = ${literal(table.delimiter)}`] : []),
  ];
  return `read_csv(${literal(table.file)}, ${options.join(', ')})`;
}

/** Changes with all that the file's content depends on, so that a kept database is never out of date. */
function fingerprint(context: Context, { tables, joins }: DataSet): string {
  const files = tables.map((table) => [table, statSync(table.file).size, statSync(table.file).mtimeMs]);
  const definitions = joins.map((join) => [join.name, join.sql, isMaterialised(context, join)]);
  return createHash('sha256')
    .update(JSON.stringify([files, definitions]))
    .digest('hex')
    .slice(0, 16);
}

/** Adds to the database whatever it lacks of `part`, a part of `dataSet`. */
export async function prepareDatabase(context: Context, dataSet: DataSet, part: DataSet): Promise<Database> {
  const path = joinPath(context.databases, `${fingerprint(context, dataSet)}.duckdb`);
  const use: Database['use'] = async (form, work) => {
    const duckDb = await openDuckDb(context, path);
    try {
      await duckDb.run(`CREATE SCHEMA IF NOT EXISTS views; CREATE SCHEMA IF NOT EXISTS tables; ${useForm(form)}`);
      return await work(duckDb);
    } finally {
      duckDb.close();
    }
  };
  await use('view', async (duckDb) => {
    const listed = await duckDb.run('SELECT table_schema, table_name FROM information_schema.tables');
    const create = async (kind: Form, schema: string, name: string, sql: string): Promise<void> => {
      if (listed.some((row) => row[0] === schema && row[1] === name)) return;
      if (kind === 'table') context.progress(`preparing ${name} in DuckDB`);
      await duckDb.run(`CREATE ${kind} ${schema}.${identifier(name)} AS ${sql}`);
    };
    for (const table of part.tables) await create('table', 'main', table.name, `FROM ${fileSource(table)}`);
    for (const { name, sql } of part.joins) await create('view', 'views', name, sql);
    await duckDb.run(useForm('table'));
    for (const join of part.joins) {
      await create(isMaterialised(context, join) ? 'table' : 'view', 'tables', join.name, join.sql);
    }
    await duckDb.run('CHECKPOINT');
  });
  return { path, use };
}

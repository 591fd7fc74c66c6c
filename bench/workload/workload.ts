import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Answer, answerOf } from '../measure/answers.js';

export interface TableFile {
  readonly name: string;
  /** An absolute path. */
  readonly file: string;
  readonly columns?: string[];
  readonly header?: boolean;
  readonly null?: string;
  readonly delimiter?: string;
}

export interface Join {
  readonly name: string;
  readonly sql: string;
  readonly rows: bigint;
}

export interface Query {
  readonly name: string;
  readonly sql: string;
  /** Null if none is recorded. */
  readonly answer: Answer | null;
}

export interface DataSet {
  readonly name: string;
  readonly tables: readonly TableFile[];
  /** In order: a join may use those before it. */
  readonly joins: readonly Join[];
  readonly queries: readonly Query[];
}

export type Workload = readonly DataSet[];

type Fields = Readonly<Record<string, unknown>>;

function fields(value: unknown, place: string): Fields {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw new Error(`${place} must be an object`);
  return value as Fields;
}

function text(value: unknown, place: string): string {
  if (typeof value !== 'string') throw new Error(`${place} must be a string`);
  return value;
}

function named<T>(list: unknown, place: string, read: (item: Fields, place: string) => T): (T & { name: string })[] {
  if (!Array.isArray(list)) throw new Error(`${place} must be an array`);
  return list.map((value, i) => {
    const item = fields(value, `${place}[${i}]`);
    return { name: text(item.name, `${place}[${i}].name`), ...read(item, `${place}[${i}]`) };
  });
}

function readTableFile(item: Fields, place: string, directory: string): Omit<TableFile, 'name'> {
  const file = resolve(directory, text(item.file, `${place}.file`));
  if (!existsSync(file)) throw new Error(`${place}.file names ${file}, which does not exist`);
  if (item.header !== undefined && typeof item.header !== 'boolean')
    throw new Error(`${place}.header must be a boolean`);
  const optional = (key: string): string | undefined =>
    item[key] === undefined ? undefined : text(item[key], `${place}.${key}`);
  const columns = optional('columns')?.split(',');
  return { file, columns, header: item.header, null: optional('null'), delimiter: optional('delimiter') };
}

function readJoin(item: Fields, place: string): Omit<Join, 'name'> {
  if (!/^\d+$/.test(String(item.rows))) throw new Error(`${place}.rows must be the number of rows in the join`);
  return { sql: text(item.sql, `${place}.sql`), rows: BigInt(String(item.rows)) };
}

function readQuery({ sql, answer }: Fields, place: string): Omit<Query, 'name'> {
  const recorded = Array.isArray(answer) && answer.every(Array.isArray);
  if (answer !== undefined && !recorded) throw new Error(`${place}.answer must be an array of rows, each an array`);
  return { sql: text(sql, `${place}.sql`), answer: recorded ? answerOf(answer) : null };
}

/** docs/benchmarks.md describes the file. */
export function readWorkload(path: string): Workload {
  try {
    return Object.entries(fields(JSON.parse(readFileSync(path, 'utf8')), 'the file')).map(([name, value]) => {
      const { tables, compiled = [], queries = [] } = fields(value, name);
      return {
        name,
        tables: named(tables, `${name}.tables`, (item, place) => readTableFile(item, place, dirname(path))),
        joins: named(compiled, `${name}.compiled`, readJoin),
        queries: named(queries, `${name}.queries`, readQuery),
      };
    });
  } catch (error) {
    const cause = (error as Error).message;
    throw new Error(`Cannot read the workload ${path}: ${cause}. See "Workload files" in docs/benchmarks.md.`);
  }
}

/** The queries of a workload file, and what each asks of the table that is being compiled. */
import { FdbError } from '../errors/fdb-error.js';
import { attributesIn, conjuncts } from '../expressions/expression.js';
import type { Attribute } from '../ftree/ftree.js';
import type { Query, Statement } from '../sql/query.js';
import type { CatalogueEntry } from '../storage/store-directory.js';
import { nameKey } from '../values/names.js';
import type { Column } from '../values/value.js';
import type { WorkOptions } from './options.js';
import { restrictionOf } from './plan/simple-conditions.js';
import type { Workspace } from './session.js';

export interface WorkloadQuery {
  /** Its place in the file, from 1. */
  readonly number: number;
  readonly statement: Statement;
  /** The table's columns that it fixes, filters or joins on, groups by and sorts by, in that order. */
  readonly columns: readonly string[];
}

export interface Workload {
  /** The table that is being compiled. */
  readonly name: string;
  readonly queries: readonly WorkloadQuery[];
  /** The other tables that the queries read. */
  readonly entries: readonly CatalogueEntry[];
}

/** Checks every query before any work is done. Those that do not read the table are left out, with a notice. */
export async function bindWorkload(
  { directory }: Workspace,
  text: string,
  table: { readonly name: string; readonly columns: readonly Column[] },
  options: WorkOptions,
): Promise<Workload> {
  const [{ bindSql }, { splitStatements }] = await Promise.all([import('../sql/bind.js'), import('../sql/split.js')]);
  const { name } = table;
  const others = directory.entries().filter((entry) => nameKey(entry.name) !== nameKey(name));
  const queries: WorkloadQuery[] = [];
  const unused: number[] = [];
  for (const [i, sql] of (await splitStatements(text)).entries()) {
    const statement = await bindSql(sql, [], [...others, table]).catch((error) => {
      throw inQuery(i + 1, error);
    });
    if (statement.tables.includes(name)) queries.push({ number: i + 1, statement, columns: keysOf(statement, name) });
    else unused.push(i + 1);
  }
  if (queries.length === 0) {
    throw new FdbError(
      'BAD_QUERY',
      `No query of the workload reads "${name}". Write the queries as they will be asked, with FROM ${name}.`,
    );
  }
  if (unused.length > 0) {
    options.onNotice?.(`Left out of the workload, for not reading "${name}": query ${unused.join(', ')}.`);
  }
  const entries = others.filter((entry) => queries.some(({ statement }) => statement.tables.includes(entry.name)));
  return { name, queries, entries };
}

/** The same error, saying which query of the workload it comes from. */
export function inQuery(number: number, error: unknown): unknown {
  if (!(error instanceof FdbError) || error.code === 'ABORTED') return error;
  const message =
    error.code === 'BAD_PARAMETER'
      ? `Query ${number} of the workload has a parameter. Write a typical value in its place.`
      : `In query ${number} of the workload: ${error.message}`;
  return new FdbError(error.code, message, { cause: error });
}

function keysOf(statement: Statement, table: string): string[] {
  const parts = [statement.query, ...statement.subqueries.map(({ query }) => query)].flatMap(partsOf);
  const names = new Map<Attribute, string>();
  const [fixed, compared, grouped, sorted]: Attribute[][] = [[], [], [], []];
  for (const part of parts) {
    if (part.kind === 'scan' && part.table === table) {
      for (const { attribute, name } of part.columns) names.set(attribute, name);
    } else if (part.kind === 'filter' || part.kind === 'outer-join') {
      for (const condition of conjuncts(part.condition)) {
        (restrictionOf(condition)?.operator === '=' ? fixed : compared).push(...attributesIn(condition));
      }
    } else if (part.kind === 'aggregate') {
      const counted = part.calls.flatMap(({ distinct, argument }) => (distinct && argument ? [argument] : []));
      grouped.push(...attributesIn(...part.groups.map(({ expression }) => expression), ...counted));
    } else if (part.kind === 'distinct' && part.input.kind === 'project') {
      grouped.push(...attributesIn(...part.input.definitions.map(({ expression }) => expression)));
    } else if (part.kind === 'order') {
      sorted.push(...part.keys.map(({ attribute }) => attribute));
    }
  }
  const correlated = statement.subqueries.flatMap(({ keys }) => keys);
  const all = [...fixed, ...compared, ...correlated, ...grouped, ...sorted];
  return [...new Set(all.flatMap((attribute) => names.get(attribute) ?? []))];
}

function partsOf(query: Query): Query[] {
  if (query.kind === 'product') return [query, ...query.inputs.flatMap(partsOf)];
  if ('left' in query) return [query, ...partsOf(query.left), ...partsOf(query.right)];
  return 'input' in query ? [query, ...partsOf(query.input)] : [query];
}

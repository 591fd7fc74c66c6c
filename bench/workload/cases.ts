/** The rules by which the sections choose their cases from any workload. */
import { statSync } from 'node:fs';
import { sum } from '../measure/timing.js';
import { type Context, eachCase } from '../section.js';
import type { DataSet, Join, TableFile } from './workload.js';

/** Whether DuckDB is given this join as a table too. Otherwise it has only the view. */
export function isMaterialised(context: Context, join: Join): boolean {
  return join.rows <= (context.quick ? 1_000_000n : 100_000_000n);
}

export function greatest<T>(items: readonly T[], size: (item: T) => number | bigint): T | undefined {
  return items.toSorted((a, b) => Number(size(b)) - Number(size(a)))[0];
}

export function fileSize(table: TableFile): number {
  return statSync(table.file).size;
}

/** The data set of the sections that need just one, and its largest join. A quick run takes the smallest files. */
export function mainCase(context: Context): { readonly dataSet: DataSet; readonly join: Join } | null {
  const cases = context.workload.flatMap((dataSet) => dataSet.joins.map((join) => ({ dataSet, join })));
  const smallest = greatest(cases, ({ dataSet }) => -sum(dataSet.tables.map(fileSize)))?.dataSet;
  const candidates = context.quick ? cases.filter(({ dataSet }) => dataSet === smallest) : cases;
  return greatest(candidates, ({ join }) => join.rows) ?? null;
}

/** The part of a data set that these queries may read, found by name. It may hold too much, never too little. */
export function neededBy(dataSet: DataSet, queries: readonly { readonly sql: string }[]): DataSet {
  const texts = queries.map(({ sql }) => sql.toLowerCase().replaceAll('""', '"'));
  const mentioned = ({ name }: { readonly name: string }): boolean =>
    texts.some((text) => text.includes(name.toLowerCase()));
  const joins: Join[] = [];
  for (const join of dataSet.joins.toReversed()) {
    if (!mentioned(join)) continue;
    joins.unshift(join);
    texts.push(join.sql.toLowerCase().replaceAll('""', '"'));
  }
  return { ...dataSet, tables: dataSet.tables.filter(mentioned), joins };
}

/** What a join is compiled from. */
export function sourcesOf(dataSet: DataSet, join: Join): DataSet {
  return neededBy({ ...dataSet, joins: dataSet.joins.slice(0, dataSet.joins.indexOf(join)) }, [join]);
}

/** Measures every join of the workload that `--names` leaves in. */
export function eachJoin<Row>(
  context: Context,
  measure: (context: Context, dataSet: DataSet, join: Join) => Promise<Row>,
): Promise<Row[]> {
  const cases = context.workload.flatMap((dataSet) =>
    dataSet.joins.map((join) => ({ name: join.name, dataSet, join })),
  );
  const chosen = cases.filter(({ name }) => context.chosen(name));
  return eachCase(context, chosen, ({ dataSet, join }) => measure(context, dataSet, join));
}

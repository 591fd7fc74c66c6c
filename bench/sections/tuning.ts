import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import type { Store } from '../../src/index.js';
import { prepareStore, timeQuery, withStore } from '../engines/store.js';
import { checkAnswers } from '../measure/answers.js';
import { inTurn, sum, timed } from '../measure/timing.js';
import { atLeast, nothingMeasured } from '../report/figures.js';
import { duration, factor, size } from '../report/format.js';
import { type Context, eachCase, type Section } from '../section.js';
import { mainCase, neededBy } from '../workload/cases.js';
import { TUNED_QUERIES } from '../workload/sample-targets.js';
import type { DataSet, Join, Query } from '../workload/workload.js';

interface Case {
  readonly name: string;
  readonly dataSet: DataSet;
  readonly join: Join;
  readonly queries: readonly Query[];
}

interface Row {
  readonly name: string;
  /** The sums of the queries' medians. */
  readonly usualMs: number;
  readonly tunedMs: number;
  readonly usualBytes: number;
  readonly tunedBytes: number;
  readonly compileMs: number;
}

/** Each join of the main data set with all the queries that read no other, and the sample's single queries. */
function casesOf(context: Context): Case[] {
  const dataSet = mainCase(context)?.dataSet;
  if (dataSet === undefined) return [];
  return dataSet.joins.flatMap((join) => {
    const own = dataSet.queries.filter((query) => {
      const read = dataSet.joins.filter(({ name }) => query.sql.toLowerCase().includes(name.toLowerCase()));
      return read.length === 1 && read[0] === join;
    });
    const singles = own.filter(({ name }) => TUNED_QUERIES.includes(name)).map((query) => [query]);
    const groups = own.length > singles.length ? [...singles, own] : singles;
    return (context.chosen(join.name) ? groups : []).map((queries) => {
      const name = `${join.name} for ${queries.length === 1 ? queries[0].name : `its ${queries.length} queries`}`;
      return { name, dataSet, join, queries };
    });
  });
}

async function timeQueries(context: Context, stores: readonly Store[], queries: readonly Query[]): Promise<number[]> {
  const medians: number[][] = [];
  for (const query of queries) {
    const [usual, tuned] = [await timeQuery(stores[0], query.sql), await timeQuery(stores[1], query.sql)];
    checkAnswers(context, query, {
      'the recorded answer': query.answer,
      fdb: usual.answer,
      'fdb with --workload': tuned.answer,
    });
    const contestants = stores.map((store) => () => timeQuery(store, query.sql));
    medians.push((await inTurn(contestants, { runs: context.quick ? 1 : 21, budgetMs: 500 })).map(({ ms }) => ms));
  }
  return stores.map((_, i) => sum(medians.map((pair) => pair[i])));
}

async function measureCase(context: Context, { name, dataSet, join, queries }: Case): Promise<Row> {
  const path = await prepareStore(context, neededBy(dataSet, queries));
  const [copy, workload] = ['tuned.fdb', 'queries.sql'].map((file) => joinPath(context.scratch, file));
  rmSync(copy, { recursive: true, force: true });
  cpSync(path, copy, { recursive: true });
  writeFileSync(workload, queries.map(({ sql }) => `${sql}\n;\n`).join(''));
  const compiled = await timed(() =>
    withStore(copy, (store) => store.compile(join.name, join.sql, { replace: true, workload })),
  );
  return withStore(path, (usual) =>
    withStore(copy, async (tuned) => {
      const [usualMs, tunedMs] = await timeQueries(context, [usual, tuned], queries);
      const [usualBytes, tunedBytes] = [(await usual.describe(join.name)).bytes, compiled.value.bytes];
      return { name, usualMs, tunedMs, usualBytes, tunedBytes, compileMs: compiled.ms };
    }),
  );
}

export const tuning: Section<Row[]> = {
  name: 'tuning',
  page: 'benchmarks',
  needsWorkload: true,
  measure: (context) => eachCase(context, casesOf(context), (one) => measureCase(context, one)),
  present(rows) {
    if (rows.length === 0) return nothingMeasured('no query reads just one join');
    const gain = ({ usualMs, tunedMs }: Row): number => usualMs / tunedMs;
    const cells = (row: Row): string[] => [
      ...[row.name, duration(row.usualMs), duration(row.tunedMs), factor(gain(row))],
      ...[size(row.usualBytes), size(row.tunedBytes), duration(row.compileMs)],
    ];
    const head = ['Case', 'Queries, usual', 'With --workload', 'Ratio', 'Size, usual', 'With --workload', 'Compiling'];
    return {
      blocks: [{ head, rows: rows.map(cells) }],
      targets: [atLeast('Queries after compile --workload, the best case', Math.max(...rows.map(gain)), 3, 'as fast')],
      losses: [],
    };
  },
};

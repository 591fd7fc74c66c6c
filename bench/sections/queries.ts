import { duckDbLimit } from '../engines/duckdb.js';
import { type Database, type Form, prepareDatabase } from '../engines/duckdb-database.js';
import type { PeerRun } from '../engines/peer.js';
import { prepareStore, timeQuery, withStore } from '../engines/store.js';
import { checkAnswers } from '../measure/answers.js';
import { type Contestant, inTurn, median, type Run, type Timing, timingOf } from '../measure/timing.js';
import { timeChart } from '../report/charts.js';
import { atLeast, type Figures, lossTo, nothingMeasured, type Target } from '../report/figures.js';
import { factor, ratio, ratioOf, time } from '../report/format.js';
import { type Context, eachCase, type Section } from '../section.js';
import { isMaterialised, neededBy } from '../workload/cases.js';
import { mustNotStream } from '../workload/sample-targets.js';
import type { DataSet, Query } from '../workload/workload.js';

interface Row {
  readonly dataSet: string;
  readonly name: string;
  readonly form: Form;
  readonly streams: boolean;
  readonly first: { readonly ours: Timing; readonly duckDb: Timing };
  readonly repeated: { readonly ours: Timing; readonly duckDb: Timing };
}

/** Past this, a warm cache makes no difference worth another run. */
const SINGLE_RUN_MS = 3000;

interface Trial {
  readonly form: Form;
  readonly first: PeerRun;
  readonly second: Run;
}

/** Runs each form twice after opening. A view is stopped once it is clearly slower than the table. */
async function tryForms(context: Context, database: Database, forms: readonly Form[], sql: string): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const form of forms) {
    const limit = Math.min(duckDbLimit(context), ...trials.map(({ first }) => 2 * first.ms + 100));
    await database.use(form, async (duckDb) => {
      const first = await duckDb.time(sql, limit);
      const second = first.stopped || first.ms > SINGLE_RUN_MS ? first : await duckDb.time(sql, limit);
      trials.push({ form, first, second });
    });
  }
  return trials;
}

function fastest(trials: readonly Trial[], run: 'first' | 'second'): Trial {
  return trials.toSorted((a, b) => Number(a[run].stopped) - Number(b[run].stopped) || a[run].ms - b[run].ms)[0];
}

async function measureQuery(context: Context, dataSet: DataSet, query: Query): Promise<Row> {
  const { name, sql } = query;
  const part = neededBy(dataSet, [query]);
  const [path, database] = [await prepareStore(context, part), await prepareDatabase(context, dataSet, part)];
  const hasTable = part.joins.length === 0 || part.joins.some((join) => isMaterialised(context, join));
  const trials = await tryForms(context, database, hasTable ? ['table', 'view'] : ['view'], sql);
  const best = fastest(trials, 'second');
  return withStore(path, async (store) => {
    const first = await timeQuery(store, sql);
    let last = first;
    const ours: Contestant = async () => {
      last = await timeQuery(store, sql);
      return last;
    };
    const repeats = { runs: context.quick ? 3 : 21, budgetMs: context.quick ? 300 : 2000 };
    const [repeated, duckDb = timingOf([best.second])] =
      best.second === best.first
        ? await inTurn([ours], repeats)
        : await database.use(best.form, async (peer) => {
            await peer.time(sql, duckDbLimit(context));
            return inTurn([ours, () => peer.time(sql, duckDbLimit(context))], repeats);
          });
    checkAnswers(context, query, {
      'the recorded answer': query.answer,
      ...Object.fromEntries(trials.map((trial) => [`DuckDB's ${trial.form}`, trial.first.answer])),
      fdb: first.answer,
      'fdb, repeated,': last.answer,
    });
    return {
      dataSet: dataSet.name,
      name,
      form: best.form,
      streams: (await store.explain(sql)).steps.some(({ operator }) => operator === 'stream'),
      first: { ours: timingOf([first]), duckDb: timingOf([fastest(trials, 'first').first]) },
      repeated: { ours: repeated, duckDb },
    };
  });
}

function streamTargets(rows: readonly Row[]): Target[] {
  const bound = rows.filter((row) => mustNotStream(row.dataSet, row.name));
  const streaming = bound.filter((row) => row.streams).map((row) => row.name);
  const [work, measured] = [`The ${bound.length} genome and long- queries`, streaming.join(', ') || 'none'];
  return bound.length === 0 ? [] : [{ work, target: 'no stream step', measured, met: streaming.length === 0 }];
}

function present(rows: readonly Row[]): Figures {
  if (rows.length === 0) return nothingMeasured('there are no queries');
  const ratios = (run: 'first' | 'repeated'): number[] => rows.map((row) => ratioOf(row[run].ours, row[run].duckDb));
  const cells = ({ ours, duckDb }: Row['first']): string[] => [time(ours), time(duckDb), ratio(ours, duckDb)];
  const dots = rows.flatMap(({ dataSet, name, repeated }) => [
    { label: `${dataSet}: ${name}`, engine: 'fdb', ms: repeated.ours.ms },
    { label: `${dataSet}: ${name}`, engine: 'DuckDB', ms: repeated.duckDb.ms },
  ]);
  return {
    blocks: [
      timeChart('queries', 'The time of each repeated query in fdb and in DuckDB', dots),
      {
        head: [
          'Query',
          'fdb',
          'DuckDB',
          'Ratio',
          'fdb, first',
          'DuckDB, first',
          'Ratio, first',
          'DuckDB uses',
          'Streams',
        ],
        rows: rows.map((row) => [
          row.name,
          ...cells(row.repeated),
          ...cells(row.first),
          row.form,
          row.streams ? 'yes' : 'no',
        ]),
      },
      `On the first run after opening, the median ratio is ${factor(median(ratios('first')))}.`,
    ],
    targets: [
      atLeast(`Repeated queries, the median of ${rows.length}`, median(ratios('repeated')), 10, 'as fast as DuckDB'),
      atLeast('Repeated queries, the worst', Math.min(...ratios('repeated')), 1, 'as fast as DuckDB'),
      ...streamTargets(rows),
    ],
    losses: [
      ...rows.flatMap(({ name, repeated }) =>
        lossTo('DuckDB', `Query ${name}, repeated`, repeated.ours, repeated.duckDb),
      ),
      ...rows.flatMap(({ name, first }) => lossTo('DuckDB', `Query ${name}, first run`, first.ours, first.duckDb)),
    ],
  };
}

export const queries: Section<Row[]> = {
  name: 'queries',
  page: 'benchmarks',
  needsWorkload: true,
  measure(context) {
    const cases = context.workload.flatMap((dataSet) => dataSet.queries.map((query) => ({ ...query, dataSet })));
    const chosen = cases.filter(({ name }) => context.chosen(name));
    return eachCase(context, chosen, (query) => measureQuery(context, query.dataSet, query));
  },
  present,
};

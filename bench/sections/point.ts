import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join as joinPath } from 'node:path';
import type { Column } from '../../src/values/value.js';
import { prepareDatabase, useForm } from '../engines/duckdb-database.js';
import { identifier, literal } from '../engines/quote.js';
import { prepareStore, timeQuery, withStore } from '../engines/store.js';
import { checkRows } from '../measure/answers.js';
import { runProcess } from '../measure/processes.js';
import { type Contestant, inTurn, type Timing } from '../measure/timing.js';
import { atMost, type Figures, lossTo, nothingMeasured } from '../report/figures.js';
import { percent, ratio, size, time, whole } from '../report/format.js';
import { type Context, eachCase, type Section } from '../section.js';
import { isMaterialised, mainCase, neededBy } from '../workload/cases.js';
import { POINT_KEYS } from '../workload/sample-targets.js';

interface Row {
  /** The query's condition. */
  readonly name: string;
  readonly join: string;
  readonly rows: string;
  readonly ours: Timing;
  readonly duckDb: Timing;
  readonly bytesRead: number;
  readonly bytes: number;
}

/** The least that a Node.js user of DuckDB would write. Its arguments are the database and the SQL. */
function writeScript(context: Context): string {
  const file = joinPath(context.scratch, 'ask-duckdb.cjs');
  writeFileSync(
    file,
    `const { DuckDBInstance } = require(${JSON.stringify(createRequire(import.meta.url).resolve('@duckdb/node-api'))});
    DuckDBInstance.create(process.argv[2], { access_mode: 'READ_ONLY' })
      .then((instance) => instance.connect())
      .then((connection) => connection.runAndReadAll(process.argv[3]))
      .then((reader) => console.log(String(reader.getRows()[0][0])));`,
  );
  return file;
}

/** The keys of the first column with the fewest, the median and the most rows, and the sample's own. */
function chooseKeys(path: string, join: string): Promise<{ name: string; key: string }[]> {
  return withStore(path, async (store) => {
    const { name, type }: Column = (await store.describe(join)).columns[0];
    const column = identifier(name);
    const sql = `SELECT ${column} FROM ${identifier(join)} WHERE ${column} IS NOT NULL GROUP BY 1 ORDER BY count(*), 1`;
    const keys = (await timeQuery(store, sql)).answer.map(([key]) => String(key));
    const chosen = [POINT_KEYS.get(join), keys[0], keys[keys.length >> 1], keys.at(-1)];
    return [...new Set(chosen)].flatMap((key) => {
      if (key === undefined || !keys.includes(key)) return [];
      const constant = type === 'integer' || type === 'real' ? key : literal(key);
      return [{ name: `${name} = ${constant}`, key: `${column} = ${constant}` }];
    });
  });
}

async function measure(context: Context): Promise<Row[]> {
  const main = mainCase(context);
  if (main === null) return [];
  const { dataSet, join } = main;
  const part = neededBy(dataSet, [{ sql: join.name }]);
  const [path, database] = [await prepareStore(context, part), await prepareDatabase(context, dataSet, part)];
  const script = writeScript(context);
  const forms = isMaterialised(context, join) ? (['table', 'view'] as const) : (['view'] as const);
  return eachCase(context, await chooseKeys(path, join.name), async ({ name, key }) => {
    const sql = `SELECT count(*) FROM ${identifier(join.name)} WHERE ${key}`;
    const counts: Record<string, string> = {};
    const asking =
      (who: string, args: readonly string[]): Contestant =>
      async () => {
        const run = runProcess(process.execPath, args);
        counts[who] = String(run.output.trim().split('\n').at(-1));
        return run;
      };
    const peers = forms.map((form) => asking(`DuckDB's ${form}`, [script, database.path, `${useForm(form)}; ${sql}`]));
    const contestants = [asking('fdb', [context.command, 'query', path, sql]), ...peers];
    const [ours, ...theirs] = await inTurn(contestants, { runs: context.quick ? 1 : 9, budgetMs: 4000 });
    checkRows(context, name, counts);
    return withStore(path, async (store) => {
      const { bytesRead } = await store.explain(sql, [], { analyse: true });
      if (bytesRead === undefined) throw new Error('explain gave no bytesRead');
      const [{ bytes }, [duckDb]] = [await store.describe(join.name), theirs.toSorted((a, b) => a.ms - b.ms)];
      return { name, join: join.name, rows: counts.fdb, ours, duckDb, bytesRead, bytes };
    });
  });
}

function present(rows: readonly Row[]): Figures {
  if (rows.length === 0) return nothingMeasured('there is no join with a key to look up');
  const work = `Point query on ${rows[0].join} as a process, the worst of ${rows.length} keys`;
  const share = Math.max(...rows.map(({ bytesRead, bytes }) => bytesRead / bytes));
  const cells = ({ name, rows, ours, duckDb, bytesRead, bytes }: Row): string[] => [
    ...[name, whole(rows), time(ours), time(duckDb), ratio(ours, duckDb)],
    ...[size(bytesRead), percent(bytesRead / bytes)],
  ];
  return {
    blocks: [
      { head: ['Condition', 'Count', 'fdb', 'DuckDB', 'Ratio', 'bytesRead', 'Share read'], rows: rows.map(cells) },
    ],
    targets: [
      atMost(
        work,
        Math.max(...rows.map(({ ours, duckDb }) => ours.ms / duckDb.ms)),
        1.5,
        "the time of DuckDB's script",
      ),
      { work, target: 'reads at most 5% of the factorisation', measured: percent(share), met: share <= 0.05 },
    ],
    losses: rows.flatMap(({ name, ours, duckDb }) => lossTo('DuckDB', `Point query for ${name}`, ours, duckDb)),
  };
}

export const point: Section<Row[]> = { name: 'point', page: 'benchmarks', needsWorkload: true, measure, present };

import { rmSync, statSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { writeResult } from '../../formats/index.js';
import { duckDbLimit } from '../engines/duckdb.js';
import { prepareDatabase } from '../engines/duckdb-database.js';
import type { Peer } from '../engines/peer.js';
import { identifier, literal } from '../engines/quote.js';
import { prepareStore, withStore } from '../engines/store.js';
import { checkAnswers } from '../measure/answers.js';
import { type Contestant, inTurn, type Timing, timed } from '../measure/timing.js';
import { atLeast, lossTo, nothingMeasured } from '../report/figures.js';
import { ratio, ratioOf, size, time, whole } from '../report/format.js';
import { type Context, eachCase, type Section } from '../section.js';
import { greatest, isMaterialised, mainCase, neededBy } from '../workload/cases.js';
import type { DataSet, Join } from '../workload/workload.js';

interface Row {
  readonly name: string;
  readonly rows: string;
  readonly bytes: number;
  readonly ours: Timing;
  readonly duckDb: Timing;
}

/** Has DuckDB read our file back, and compares its rows with the table's by their number and the sum of their hashes. */
async function checkFile(context: Context, duckDb: Peer, name: string, file: string): Promise<void> {
  const described = await duckDb.run(`DESCRIBE ${identifier(name)}`);
  const columns = described.map(([column, type]) => `${literal(String(column))}: ${literal(String(type))}`);
  const dialect = `auto_detect = false, header = true, quote = '"', escape = '"', allow_quoted_nulls = false`;
  const sql = 'SELECT count(*), sum(hash(*COLUMNS(*))) FROM';
  checkAnswers(
    context,
    { name, sql },
    {
      "DuckDB's table": await duckDb.run(`${sql} ${identifier(name)}`),
      "fdb's file": await duckDb.run(`${sql} read_csv(${literal(file)}, ${dialect}, columns = {${columns}})`),
    },
  );
}

async function measureExport(context: Context, dataSet: DataSet, { name, rows }: Join): Promise<Row> {
  const part = neededBy(dataSet, [{ sql: name }]);
  const [path, database] = [await prepareStore(context, part), await prepareDatabase(context, dataSet, part)];
  const file = joinPath(context.scratch, 'export.csv');
  return database.use('table', async (peer) => {
    let bytes = 0;
    // Each file is removed at once, so that no run waits for the disk to take in the one before.
    const write: Contestant = async () => {
      const run = await timed(() => withStore(path, async (store) => writeResult(await store.read(name), file)));
      if (bytes === 0) await checkFile(context, peer, name, file);
      bytes = statSync(file).size;
      rmSync(file);
      return run;
    };
    const copy: Contestant = async () => {
      const run = await peer.time(`COPY ${identifier(name)} TO ${literal(file)} (HEADER)`, duckDbLimit(context));
      rmSync(file, { force: true });
      return run;
    };
    const [ours, duckDb] = await inTurn([write, copy], { runs: context.quick ? 1 : 3, budgetMs: 15_000 });
    return { name, rows: String(rows), bytes, ours, duckDb };
  });
}

export const exporting: Section<Row[]> = {
  name: 'export',
  page: 'benchmarks',
  needsWorkload: true,
  async measure(context) {
    const dataSet = mainCase(context)?.dataSet;
    const join = greatest(dataSet?.joins.filter((one) => isMaterialised(context, one)) ?? [], ({ rows }) => rows);
    return dataSet && join ? eachCase(context, [join], () => measureExport(context, dataSet, join)) : [];
  },
  present([row]) {
    if (row === undefined) return nothingMeasured('no join is small enough to export');
    const { name, rows, bytes, ours, duckDb } = row;
    const cells = [name, whole(rows), size(bytes), time(ours), time(duckDb), ratio(ours, duckDb)];
    return {
      blocks: [{ head: ['Join', 'Rows', 'File', 'fdb', 'DuckDB', 'Ratio'], rows: [cells] }],
      targets: [atLeast(`Exporting ${name} as CSV`, ratioOf(ours, duckDb), 3, 'as fast as COPY')],
      losses: lossTo('DuckDB', `Exporting ${name}`, ours, duckDb),
    };
  },
};

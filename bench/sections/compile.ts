import { rmSync, statSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { duckDbLimit } from '../engines/duckdb.js';
import { prepareDatabase } from '../engines/duckdb-database.js';
import type { Peer } from '../engines/peer.js';
import { identifier, literal } from '../engines/quote.js';
import { runStep } from '../engines/step.js';
import { prepareStore, withStore } from '../engines/store.js';
import { checkRows } from '../measure/answers.js';
import { type Contestant, inTurn, type Timing, timed } from '../measure/timing.js';
import { atLeast, type Figures, lossTo, nothingMeasured, type Target } from '../report/figures.js';
import { factor, ratio, ratioOf, size, time, whole } from '../report/format.js';
import type { Context, Section } from '../section.js';
import { eachJoin, isMaterialised, mainCase, sourcesOf } from '../workload/cases.js';
import { SIZE_LIMITS } from '../workload/sample-targets.js';
import type { DataSet, Join } from '../workload/workload.js';

interface Flat {
  readonly rows: string;
  readonly tableBytes: number;
  readonly parquetBytes: number;
}

interface Row {
  readonly name: string;
  readonly rows: string;
  readonly ours: Timing;
  readonly bytes: number;
  /** Null where the join is too large for a table. */
  readonly duckDb: Timing | null;
  readonly flat: Flat | null;
  /** Of the largest join only. */
  readonly peakBytes: number | null;
}

/** From this many rows a join is held to the targets for many-to-many joins. */
const LARGE_ROWS = 1e6;

async function measureFlat(context: Context, duckDb: Peer, table: string): Promise<Flat> {
  await duckDb.run('CHECKPOINT');
  const [[tableBytes]] = await duckDb.run(`
    SELECT count(DISTINCT block) * (SELECT block_size FROM pragma_database_size())
    FROM (SELECT unnest(list_append(additional_block_ids, block_id)) AS block FROM pragma_storage_info(${literal(table)}))
    WHERE block >= 0`);
  const file = joinPath(context.scratch, 'flat.parquet');
  const [[rows]] = await duckDb.run(`COPY ${table} TO ${literal(file)} (FORMAT parquet, COMPRESSION zstd)`);
  const parquetBytes = statSync(file).size;
  rmSync(file);
  return { rows: String(rows), tableBytes: Number(tableBytes), parquetBytes };
}

async function measureJoin(context: Context, dataSet: DataSet, join: Join): Promise<Row> {
  const { name, sql } = join;
  const sources = sourcesOf(dataSet, join);
  const [path, database] = [await prepareStore(context, sources), await prepareDatabase(context, dataSet, sources)];
  const compile: Contestant = () =>
    timed(() => withStore(path, (store) => store.compile(name, sql, { replace: true })));
  const repeats = { runs: context.quick ? 1 : 5, budgetMs: 4000 };
  const measured = await database.use('table', async (peer) => {
    const table = `tables.${identifier(name)}`;
    const create: Contestant = async () => {
      await peer.run(`DROP TABLE IF EXISTS ${table}; CHECKPOINT`);
      return peer.time(`CREATE TABLE ${table} AS ${sql}`, duckDbLimit(context));
    };
    const [ours, duckDb] = await inTurn(isMaterialised(context, join) ? [compile, create] : [compile], repeats);
    const flat = duckDb && !duckDb.stopped ? await measureFlat(context, peer, table) : null;
    return { ours, duckDb: duckDb ?? null, flat };
  });
  const { rows, bytes } = await withStore(path, (store) => store.describe(name));
  checkRows(context, name, { 'the recorded count': join.rows, DuckDB: measured.flat?.rows ?? null, fdb: rows });
  const largest = mainCase(context)?.join === join;
  const peakBytes = largest ? runStep(context, path, [{ kind: 'compile', name, sql }]).peakBytes : null;
  return { name, rows: String(rows), bytes, peakBytes, ...measured };
}

function targetsOf({ name, rows, ours, duckDb, bytes, flat, peakBytes }: Row): Target[] {
  const targets: Target[] = [];
  const large = Number(rows) >= LARGE_ROWS;
  const work = `Size of ${name}`;
  if (duckDb && large)
    targets.push(atLeast(`Compiling ${name}`, ratioOf(ours, duckDb), 20, 'as fast as CREATE TABLE AS'));
  if (flat) targets.push(atLeast(work, flat.tableBytes / bytes, large ? 50 : 1, "as small as DuckDB's table"));
  if (flat && large) targets.push(atLeast(work, flat.parquetBytes / bytes, 1, 'as small as zstd Parquet'));
  const limit = SIZE_LIMITS.get(name);
  if (limit) targets.push({ work, target: `at most ${size(limit)}`, measured: size(bytes), met: bytes <= limit });
  if (peakBytes !== null) {
    const met = peakBytes < 1e9;
    targets.push({ work: `Peak memory compiling ${name}`, target: 'under 1 GB', measured: size(peakBytes), met });
  }
  return targets;
}

function lossesOf({ name, ours, duckDb, bytes, flat }: Row): string[] {
  const sizes = flat ? Object.entries({ "DuckDB's table": flat.tableBytes, 'zstd Parquet': flat.parquetBytes }) : [];
  return [
    ...lossTo('DuckDB', `Compiling ${name}`, ours, duckDb),
    ...sizes
      .filter(([, theirs]) => theirs < bytes)
      .map(([what, theirs]) => `Size of ${name}: ${what} is ${factor(bytes / theirs)} as small`),
  ];
}

function present(rows: readonly Row[]): Figures {
  if (rows.length === 0) return nothingMeasured('there are no joins');
  const cells = ({ name, rows, ours, duckDb, bytes, flat }: Row): string[] => [
    ...[name, whole(rows), time(ours), time(duckDb), ratio(ours, duckDb)],
    ...[bytes, flat?.tableBytes ?? null, flat?.parquetBytes ?? null].map(size),
  ];
  const head = ['Join', 'Rows', 'fdb', 'DuckDB', 'Ratio', 'fdb, size', "DuckDB's table", 'zstd Parquet'];
  return {
    blocks: [{ head, rows: rows.map(cells) }],
    targets: rows.flatMap(targetsOf),
    losses: rows.flatMap(lossesOf),
  };
}

export const compile: Section<Row[]> = {
  name: 'compile',
  page: 'benchmarks',
  needsWorkload: true,
  measure: (context) => eachJoin(context, measureJoin),
  present,
};

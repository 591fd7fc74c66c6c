/** Imports shuffled flat files with and without structure discovery. docs/benchmarks.md gives the method. */
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readTable } from '../formats/index.js';
import type { Description } from '../src/index.js';
import { type FlatCase, joinCases, madeCases } from './discovery/tables.js';
import { openDuckDb } from './engines/duckdb.js';
import { prepareDatabase } from './engines/duckdb-database.js';
import type { Peer } from './engines/peer.js';
import { identifier, literal } from './engines/quote.js';
import { prepareStore, withStore } from './engines/store.js';
import { checkRows } from './measure/answers.js';
import { inTurn, type Timing, timed } from './measure/timing.js';
import { atMost, type Target } from './report/figures.js';
import { factor, NONE, size, time, whole } from './report/format.js';
import { type Context, eachCase, type Section } from './section.js';
import { neededBy } from './workload/cases.js';
import type { DataSet } from './workload/workload.js';

interface Import {
  readonly storedValues: number;
  readonly bytes: number;
  readonly timing: Timing;
}

interface Row {
  readonly name: string;
  readonly rows: string;
  readonly ftree: string;
  readonly discovered: Import;
  readonly plain: Import;
  /** The stored values of the compiled query, if the rows come from one. */
  readonly compiled: number | null;
  readonly mostOfCompiled: number | null;
}

/** Writes the case's rows in a fixed shuffled order, and gives their number. */
async function writeShuffled(duckDb: Peer, flat: FlatCase, file: string): Promise<string> {
  const names = (await duckDb.run(`DESCRIBE ${flat.sql}`)).map(([name]) => identifier(String(name)));
  const columns = flat.reversedColumns ? names.toReversed() : names;
  const shuffled = `SELECT ${columns} FROM (${flat.sql}) ORDER BY hash(${names}) OFFSET ${flat.deleted ?? 0}`;
  const [[rows]] = await duckDb.run(`COPY (${shuffled}) TO ${literal(file)} (HEADER)`);
  return String(rows);
}

/** Gives the number of rows written, and the stored values of the compiled query. */
async function prepareJoin(
  context: Context,
  flat: FlatCase,
  dataSet: DataSet,
  file: string,
): Promise<[string, number]> {
  const part = neededBy(dataSet, [flat]);
  // As in a quick run, DuckDB makes no table of a large join: the view will do for a part of it.
  const database = await prepareDatabase({ ...context, quick: true }, dataSet, part);
  const rows = await database.use('view', (duckDb) => writeShuffled(duckDb, flat, file));
  const compiled = await withStore(await prepareStore(context, part), async (store) => {
    const { storedValues } = await store.compile('discovery_part', flat.sql);
    await store.drop('discovery_part');
    return storedValues;
  });
  return [rows, compiled];
}

async function prepareMade(context: Context, flat: FlatCase, file: string): Promise<[string, null]> {
  const duckDb = await openDuckDb(context);
  try {
    return [await writeShuffled(duckDb, flat, file), null];
  } finally {
    duckDb.close();
  }
}

function dataSetOf(context: Context, flat: FlatCase): DataSet | undefined {
  return context.workload.find(({ joins }) => joins.some(({ name }) => name === flat.join));
}

async function measureCase(context: Context, flat: FlatCase): Promise<Row> {
  const file = join(context.scratch, 'flat.csv');
  const dataSet = dataSetOf(context, flat);
  const [rows, compiled] = await (dataSet
    ? prepareJoin(context, flat, dataSet, file)
    : prepareMade(context, flat, file));
  const described: Description[] = [];
  const contestants = [false, true].map((noDiscover, i) => async () => {
    const directory = mkdtempSync(join(context.scratch, 'store-'));
    const run = await withStore(join(directory, 'flat.fdb'), (store) =>
      timed(async () => store.import('flat', await readTable(file), { noDiscover })),
    );
    described[i] = run.value;
    rmSync(directory, { recursive: true });
    return run;
  });
  const timings = await inTurn(contestants, { runs: context.quick ? 1 : 9, budgetMs: 700 });
  checkRows(context, flat.name, { DuckDB: rows, fdb: described[0].rows });
  const [discovered, plain] = described.map(({ storedValues, bytes }, i) => ({
    storedValues,
    bytes,
    timing: timings[i],
  }));
  const { name, mostOfCompiled = null } = flat;
  return { name, rows, ftree: described[0].ftree, discovered, plain, compiled, mostOfCompiled };
}

function targetsOf(rows: readonly Row[]): Target[] {
  const worst = (ratio: (row: Row) => number): number => Math.max(...rows.map(ratio));
  const values = worst(({ discovered, plain }) => discovered.storedValues / plain.storedValues);
  const slowdown = worst(({ discovered, plain }) => discovered.timing.ms / plain.timing.ms);
  return [
    ...rows.flatMap(({ name, discovered, compiled, mostOfCompiled }) =>
      compiled === null || mostOfCompiled === null
        ? []
        : [atMost(`Discovering ${name}`, discovered.storedValues / compiled, mostOfCompiled, 'the values compiled')],
    ),
    atMost('Discovery, the worst size', values, 1, 'the values of --no-discover'),
    atMost('Discovery, the worst time', slowdown, 2, 'the time of --no-discover'),
  ];
}

const HEAD = ['File', 'Rows', 'Values', 'No discovery', 'Compiled', 'Bytes', 'No discovery', 'Time', 'Time ratio'];

export const discovery: Section<Row[]> = {
  name: 'discovery',
  page: 'benchmarks',
  needsWorkload: false,
  measure(context) {
    const cases = [...joinCases(context.quick).filter((flat) => dataSetOf(context, flat)), ...madeCases(context.quick)];
    const chosen = cases.filter((flat) => context.chosen(flat.join ?? flat.name));
    return eachCase(context, chosen, (flat) => measureCase(context, flat));
  },
  present(rows) {
    const cells = rows.map(({ name, rows: count, discovered, plain, compiled }) => [
      name,
      whole(count),
      whole(discovered.storedValues),
      whole(plain.storedValues),
      compiled === null ? NONE : whole(compiled),
      size(discovered.bytes),
      size(plain.bytes),
      time(discovered.timing),
      factor(discovered.timing.ms / plain.timing.ms),
    ]);
    return { blocks: [{ head: HEAD, rows: cells }], targets: rows.length > 0 ? targetsOf(rows) : [], losses: [] };
  },
};

import { join } from 'node:path';
import { duckDbLimit, openDuckDb } from '../engines/duckdb.js';
import { loadParser, timeQuery, withStore } from '../engines/store.js';
import { type Answer, checkAnswers } from '../measure/answers.js';
import { below, type Random, seeded } from '../measure/random.js';
import { type Contestant, inTurn, type Timing, timingOf } from '../measure/timing.js';
import { atLeast, lossTo, nothingMeasured } from '../report/figures.js';
import { ratio, ratioOf, time } from '../report/format.js';
import { type Context, eachCase, type Section } from '../section.js';

interface Row {
  readonly name: string;
  readonly first: { readonly ours: Timing; readonly duckDb: Timing };
  readonly ours: Timing;
  readonly duckDb: Timing;
}

const TABLES = 64;
const TABLE_ROWS = 10;

interface Shape {
  readonly name: string;
  parentOf(table: number, random: Random): number;
}

const SHAPES: readonly Shape[] = [
  { name: 'chain', parentOf: (table) => table - 1 },
  { name: 'star', parentOf: () => 0 },
  { name: 'tree', parentOf: (table, random) => below(random, table) },
];

/** Each table has a key, a value, and a foreign key to each of its children. So the join has ten rows. */
function generate(shape: Shape): { tables: Record<string, number>[][]; from: string } {
  const random = seeded(shape.name);
  const tables = Array.from({ length: TABLES }, (_, i) =>
    Array.from(
      { length: TABLE_ROWS },
      (_, key): Record<string, number> => ({ [`key${i}`]: key, [`value${i}`]: below(random, 1000) }),
    ),
  );
  let from = 't0';
  for (let table = 1; table < TABLES; table++) {
    for (const row of tables[shape.parentOf(table, random)]) row[`to${table}`] = below(random, TABLE_ROWS);
    from += ` JOIN t${table} ON key${table} = to${table}`;
  }
  return { tables, from };
}

async function measureJoin(context: Context, name: string, shape: Shape, select: string): Promise<Row> {
  const { tables, from } = generate(shape);
  const sql = `SELECT ${select} FROM ${from}`;
  const [path, file] = ['fdb', 'duckdb'].map((extension) => join(context.scratch, `${shape.name}.${extension}`));
  await withStore(path, async (store) => {
    await loadParser(store);
    if ((await store.list()).length === 0) for (const [i, rows] of tables.entries()) await store.import(`t${i}`, rows);
  });
  const loader = await openDuckDb(context, file);
  for (const [i, rows] of tables.entries()) {
    const values = rows.map((row) => `(${Object.values(row)})`);
    await loader.run(`CREATE TABLE IF NOT EXISTS t${i} AS FROM (VALUES ${values}) AS rows(${Object.keys(rows[0])})`);
  }
  loader.close();
  const peer = await openDuckDb(context, file);
  try {
    return await withStore(path, async (store) => {
      const first = { ours: await timeQuery(store, sql), duckDb: await peer.time(sql, duckDbLimit(context)) };
      const answers: Record<string, Answer | null> = { DuckDB: first.duckDb.answer, fdb: first.ours.answer };
      checkAnswers(context, { name, sql }, answers);
      const contestants: Contestant[] = [() => timeQuery(store, sql), () => peer.time(sql, duckDbLimit(context))];
      const [ours, duckDb] = await inTurn(contestants, { runs: context.quick ? 1 : 11, budgetMs: 1500 });
      return { name, first: { ours: timingOf([first.ours]), duckDb: timingOf([first.duckDb]) }, ours, duckDb };
    });
  } finally {
    peer.close();
  }
}

export const joins: Section<Row[]> = {
  name: 'joins',
  page: 'benchmarks',
  needsWorkload: false,
  measure(context) {
    const cases = SHAPES.filter(({ name }) => context.chosen(name)).flatMap((shape) =>
      ['count(*)', '*'].map((select) => ({ name: `${shape.name}, SELECT ${select}`, shape, select })),
    );
    return eachCase(context, cases, ({ name, shape, select }) => measureJoin(context, name, shape, select));
  },
  present(rows) {
    if (rows.length === 0) return nothingMeasured('no shape was run');
    const cells = ({ ours, duckDb }: Row['first']): string[] => [time(ours), time(duckDb), ratio(ours, duckDb)];
    const worst = Math.min(...rows.map(({ ours, duckDb }) => ratioOf(ours, duckDb)));
    const head = ['Join', 'fdb', 'DuckDB', 'Ratio', 'fdb, first', 'DuckDB, first', 'Ratio, first'];
    return {
      blocks: [{ head, rows: rows.map((row) => [row.name, ...cells(row), ...cells(row.first)]) }],
      targets: [atLeast(`Joins of ${TABLES} tables, repeated, the worst`, worst, 1, 'as fast as DuckDB')],
      losses: rows.flatMap(({ name, ours, duckDb, first }) => [
        ...lossTo('DuckDB', `${TABLES}-table ${name}, repeated`, ours, duckDb),
        ...lossTo('DuckDB', `${TABLES}-table ${name}, first run`, first.ours, first.duckDb),
      ]),
    };
  },
};

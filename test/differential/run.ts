import { random } from '../support/model.js';
import { Choices, shrinkChoices } from './choices.js';
import { openPair } from './pair.js';
import { selectProjectJoin } from './random-queries.js';
import { literal, randomTable } from './random-tables.js';

export const PLANNERS = ['auto', 'exhaustive', 'greedy'].flatMap((optimiser) =>
  ['estimate', 'bound'].map((cost) => ({ optimiser, cost })),
);

const QUERIES_PER_SEED = 50;
const MOST_REPORTED = 5;

/**
 * Compares random queries with DuckDB until `count` have been compared. Each seed, from FDB_SEED or 1 on, has its own
 * four random tables, three factorisations compiled from them, and 50 queries. `ways(choices)` lists the ways in
 * which to run one query, each `{ options, compile }`. Returns the shrunk disagreements and a tally.
 */
export async function compareWithDuckDb(generate, ways, count) {
  const pair = await openPair();
  const tally = { queries: 0, runs: 0, compiled: 0, withRows: 0, unanswered: 0, pastSearchLimit: 0 };
  const disagreements = [];

  async function check(seed, tables, generator, choices, chosenWays) {
    const query = generator(choices, tables);
    const expected = await pair.expected(query.sql);
    if (expected === null) {
      tally.unanswered++;
      return null;
    }
    for (const way of chosenWays) {
      const difference = await pair.difference({ ...query, ...way }, expected);
      if (way.options?.optimiser === 'exhaustive' && isPastSearchLimit(difference)) tally.pastSearchLimit++;
      else if (difference !== null) {
        // A query is much quicker to shrink than a compile.
        const asQuery = await pair.difference({ ...query, ...way, compile: false }, expected);
        const again = (replay) => ({ ...generator(replay, tables), ...way, compile: asQuery === null });
        disagreements.push(`Seed ${seed}\n${await shrunk(pair, tables, choices.made, again, asQuery ?? difference)}`);
        console.error(`${disagreements.at(-1)}\n`);
        return undefined;
      }
    }
    return { ...query, rows: expected.rows.length };
  }

  async function checkSeed(seed) {
    const source = random(seed);
    const fresh = () => Choices.from(source);
    const tables = ['t0', 't1', 't2', 't3'].map((name) => randomTable(fresh(), name));
    for (const table of tables) await pair.define(table);
    for (let tries = 0; tables.length < 7 && tries < 30; tries++) {
      const options = fresh().pick([PLANNERS[0], PLANNERS[1], PLANNERS[4], PLANNERS[5]]);
      const view = await check(seed, tables, tables.length < 6 ? selectProjectJoin : generate, fresh(), [
        { options, compile: true },
      ]);
      if (view === undefined) return;
      if (view === null || view.approximate || view.rows > 40 || (view.rows < 2 && source.below(8) > 0)) continue;
      tables.push({ name: `v${tables.length}`, columns: view.columns, sql: view.sql, options });
      await pair.define(tables.at(-1));
    }
    for (let i = 0; i < QUERIES_PER_SEED && tally.queries < count; i++) {
      const chosenWays = ways(fresh());
      const query = await check(seed, tables, generate, fresh(), chosenWays);
      if (query === undefined) return;
      if (query === null) continue;
      tally.queries++;
      tally.runs += chosenWays.length;
      tally.compiled += chosenWays.filter(({ compile }) => compile).length;
      tally.withRows += Number(query.rows > 0);
    }
  }

  try {
    let seed = Number(process.env.FDB_SEED ?? 1);
    while (tally.queries < count && disagreements.length < MOST_REPORTED) await checkSeed(seed++);
  } finally {
    await pair.close();
  }
  return { disagreements, tally };
}

const isPastSearchLimit = (difference) => /^error: .*exhaustive.*greedy/is.test(difference ?? '');

/** A report of the smallest query and tables found that disagree in the same way. It changes the pair's tables. */
async function shrunk(pair, allTables, made, generate, original) {
  const kind = (difference) => difference.slice(0, difference.startsWith('error') ? 30 : 4);
  let difference = original;
  const fails = async (query) => {
    const expected = await pair.expected(query.sql);
    const found = expected && (await pair.difference(query, expected));
    if (found === null || kind(found) !== kind(original)) return false;
    difference = found;
    return true;
  };
  const query = generate(
    Choices.replay(await shrinkChoices(made, generate, fails, generate(Choices.replay(made)).compile ? 200 : 1500)),
  );
  const tables = [];
  for (const table of allTables.toReversed()) {
    if ([query, ...tables].some(({ sql }) => sql?.includes(`${table.name} x`))) tables.unshift({ ...table });
  }
  const failsAfterChanging = async (changed) => {
    for (const table of tables) if (table === changed || table.sql !== undefined) await pair.define(table);
    return fails(query);
  };
  for (const table of tables.filter(({ rows }) => rows !== undefined)) {
    for (let i = table.rows.length - 1; i >= 0; i--) {
      const { rows } = table;
      table.rows = rows.toSpliced(i, 1);
      if (!(await failsAfterChanging(table).catch(() => false))) table.rows = rows;
    }
    await pair.define(table);
  }
  const described = tables.map(({ name, columns, rows, sql, options }) =>
    sql === undefined
      ? `${name}(${columns.map((column) => column.name)}): ${rows.map((row) => `(${row.map((value, i) => literal(value, columns[i].type))})`).join(' ')}`
      : `${name} ${JSON.stringify(options)}: ${sql}`,
  );
  return [
    ...described,
    `${query.compile ? 'compile' : 'query'} ${JSON.stringify(query.options)}: ${query.sql}`,
    difference,
  ].join('\n');
}

import { expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { nestedLoops, randomEqualities, randomTables } from '../support/joins.js';
import { random, sorted } from '../support/model.js';
import { long, scratch } from '../support/scratch.js';

test('random joins, queried and compiled, give the rows of nested loops', async () => {
  const store = await open(`${scratch()}/store`, { create: true });
  let nonEmpty = 0;
  for (let seed = 1; seed <= (long ? 1000 : 25); seed++) {
    const rng = random(seed);
    const tables = randomTables(rng);
    for (const [i, { names, rows }] of tables.entries()) {
      const type = Object.fromEntries(names.map((name) => [name, 'integer']));
      await store.import(`t${i}`, rows, { columns: names, type, replace: true, noDiscover: rng() < 0.5 });
    }
    const equalities = randomEqualities(rng, tables);
    const shown = rng.shuffle(tables.flatMap(({ names }) => names)).slice(0, 1 + rng.below(5));
    const where = ['true', ...equalities.map(([a, b]) => `${a} = ${b}`)].join(' AND ');
    const sql = `SELECT ${shown} FROM ${tables.map((_, i) => `t${i}`)} WHERE ${where}`;
    const expected = sorted(nestedLoops(tables, equalities).map((row) => shown.map((name) => row[name])));
    expect(sorted([...(await store.query(sql)).tuples()]), sql).toEqual(expected);
    expect((await store.compile('joined', sql, { replace: true })).rows, sql).toBe(BigInt(expected.length));
    expect(sorted([...(await store.read('joined')).tuples()]), sql).toEqual(expected);
    if (expected.length > 0) nonEmpty++;
  }
  expect(nonEmpty).toBeGreaterThan(12);
  expect(await store.verify()).toEqual({ ok: true, problems: [] });
  await store.close();
}, 1_200_000);

test.each(['chain', 'star'])('a %s of 64 tables has 128 attributes, and is answered exactly', async (shape) => {
  const store = await open(`${scratch()}/store`, { create: true });
  await store.import(
    'edge',
    [
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ],
    { columns: ['a', 'b'] },
  );
  const joins = Array.from(
    { length: 63 },
    (_, i) => `JOIN edge t${i + 1} ON t${i + 1}.a = ${shape === 'chain' ? `t${i}.b` : 't0.a'}`,
  );
  const from = `FROM edge t0 ${joins.join(' ')}`;
  expect([...(await store.query(`SELECT count(*) AS n ${from}`))]).toEqual([{ n: 2n ** 65n }]);
  const all = await store.query(`SELECT * ${from}`);
  expect([all.columns.length, all.count()]).toEqual([128, 2n ** 65n]);
  await store.close();
});

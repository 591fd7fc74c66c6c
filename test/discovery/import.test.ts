import { join } from 'node:path';
import { expect, it } from 'vitest';
import { open } from '../../src/index.js';
import { random, sorted } from '../support/model.js';
import { long, scratch } from '../support/scratch.js';
import { plantedJoin, withExceptions } from './planted.js';

const objectsOf = (names, rows) => rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));

it('gives the same answers from a discovered table as from its path', async () => {
  const store = await open(join(scratch(), 'store'), { create: true });
  const answer = async (sql) => sorted([...(await store.query(sql)).tuples()]);
  for (let seed = 0; seed < (long ? 150 : 5); seed++) {
    const next = random(seed);
    const { names, rows } = plantedJoin(next, { columns: 6, domain: 4, duplicates: seed % 2 === 0, mostRows: 100 });
    const changed = withExceptions(next, rows, seed % 3 === 0 ? 1 : 0);
    // A copy shares its node with the original, though NULL must not equal NULL in a query.
    const objects = objectsOf(names, changed).map((row) => ({ ...row, copy: row.c1 }));
    await store.import('found', objects, { replace: true });
    await store.import('plain', objects, { replace: true, noDiscover: true });
    const [a, b, c] = next.shuffle(names);
    for (const sql of [
      'SELECT * FROM $',
      'SELECT count(*) FROM $ WHERE copy = c1',
      `SELECT ${a}, ${b}, count(*), count(DISTINCT ${c}) FROM $ GROUP BY ${a}, ${b}`,
      `SELECT DISTINCT ${a}, ${c} FROM $ WHERE ${b} IS NOT NULL`,
      `SELECT x.${b}, y.${c}, count(*) FROM $ x JOIN $ y ON x.${a} = y.${a} GROUP BY x.${b}, y.${c}`,
      'SELECT count(*) FROM $ x JOIN $ y ON x.copy = y.c1',
    ]) {
      const [found, plain] = ['found', 'plain'].map((name) => sql.replaceAll('$', name));
      expect(await answer(found), `seed ${seed}: ${found}`).toEqual(await answer(plain));
    }
  }
  expect((await store.verify()).problems).toEqual([]);
  await store.close();
}, 1_200_000);

it('stores nothing when the table does not fit the f-tree', async () => {
  const store = await open(join(scratch(), 'store'), { create: true });
  const rows = [1, 2].map((n) => ({ a: n, b: n + 1 }));
  await expect(store.import('t', rows, { ftree: 'a,b' })).rejects.toMatchObject({ code: 'BAD_FTREE' });
  expect(await store.list()).toEqual([]);
  expect((await store.import('t', rows, { ftree: 'B(a)' })).ftree).toBe('b(a)');
  await store.close();
});

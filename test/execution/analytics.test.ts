/** What must stay exact, and factorised, at sizes that no flat engine could check. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { open, type Store } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

const range = (length, make = (i) => i) => Array.from({ length }, (_, i) => make(i));
const tuples = async (...query) => [...(await store.query(...query)).tuples()];
const operators = async (sql) => (await store.explain(sql)).steps.map(({ operator }) => operator);

let store: Store;
beforeAll(async () => {
  store = await open(`${scratch()}/store`, { create: true });
  await store.import(
    't',
    range(100, (x) => ({ x })),
  );
  await store.import(
    'wide',
    range(2500, (y) => ({ y })),
  );
  await store.compile('huge', `SELECT ${range(12, (i) => `t${i}.x AS c${i}`)} FROM ${range(12, (i) => `t t${i}`)}`);
});
afterAll(() => store.close());

describe('a product of 12 tables of 100 rows', () => {
  test('has exactly 10^24 rows', async () => {
    expect(await tuples('SELECT count(*) FROM huge')).toEqual([[10n ** 24n]]);
    expect(await store.describe('huge')).toMatchObject({
      rows: 10n ** 24n,
      storedValues: 1200,
      singletons: 1200,
      cost: 1,
    });
  });

  test('has exact sums, also of products and differences across branches, with nothing streamed', async () => {
    const sql = 'SELECT sum(c0), sum(c1 * c2 - c3), avg(c4), count(*) FILTER (WHERE c5 < 10 AND c6 = 1) FROM huge';
    expect(await tuples(sql)).toEqual([[4950n * 10n ** 22n, (4950n ** 2n - 495_000n) * 10n ** 20n, 49.5, 10n ** 21n]]);
    expect(await operators(sql)).not.toContain('stream');
  });

  test('counts under <> by subtraction', async () => {
    const sql = 'SELECT c0, count(*) FROM huge WHERE c1 <> c2 GROUP BY c0 ORDER BY c0 DESC LIMIT 1';
    expect(await tuples(sql)).toEqual([[99, 99n * 10n ** 20n]]);
    expect(await operators(sql)).not.toContain('stream');
  });

  test('gives a page at OFFSET 10^15', async () => {
    const order = range(12, (i) => `c${i}`);
    const page = await tuples(`SELECT * FROM huge ORDER BY ${order} LIMIT 2 OFFSET 1000000000000099`);
    expect(page).toEqual([
      [0, 0, 0, 0, 10, 0, 0, 0, 0, 0, 0, 99],
      [0, 0, 0, 0, 10, 0, 0, 0, 0, 0, 1, 0],
    ]);
  });

  test('computes across branches for just the rows of a page', async () => {
    const sql = 'SELECT c0, c1 + c2 + c3 + c4 + c5 + c6 AS total FROM huge ORDER BY c0 DESC LIMIT 2 OFFSET ';
    const page = await tuples(`${sql}${10n ** 22n - 1n}`);
    expect(page).toEqual([
      [99, 594],
      [98, 0],
    ]);
    expect(await tuples(`SELECT sum(total) FROM (${sql}${10n ** 22n - 1n}) page`)).toEqual([[594]]);
  });

  test('stops testing a condition across branches once a page has its rows', async () => {
    const page = await tuples(
      'SELECT c0, c1, c2, c3, c4, c0 * c5 FROM huge WHERE c0 + c1 + c2 + c3 + c4 > 250 LIMIT 3',
    );
    expect(page.map((row) => row.slice(0, 5).reduce((a, b) => a + b) > 250)).toEqual([true, true, true]);
    expect(await tuples('SELECT a.y, b.y FROM wide a, wide b WHERE a.y + b.y > 4997 LIMIT 5')).toEqual([[2499, 2499]]);
  });

  test('can be cut to 10^18 rows and stored, still factorised', async () => {
    const { rows, storedValues } = await store.compile(
      'cut',
      `SELECT * FROM huge ORDER BY c3 DESC, c0 LIMIT ${10n ** 18n} OFFSET 7`,
    );
    expect(rows).toBe(10n ** 18n);
    expect(storedValues).toBeLessThan(3000);
    expect(await tuples('SELECT min(c3), max(c0) FROM cut')).toEqual([[99, 0]]);
  });

  test('keeps counts past 64 bits as duplicates', async () => {
    await store.compile('repeated', 'SELECT c0 FROM huge UNION ALL SELECT c1 FROM huge WHERE c1 < 1');
    expect(await tuples('SELECT c0, count(*) FROM repeated GROUP BY 1 ORDER BY 1 LIMIT 2')).toEqual([
      [0, 2n * 10n ** 22n],
      [1, 10n ** 22n],
    ]);
  });
});

describe('a sample', () => {
  test('is repeatable with a seed, and has no row twice', async () => {
    const draw = (seed) => tuples('SELECT * FROM huge', [], { sample: 50, seed });
    expect(await draw(1)).toEqual(await draw(1));
    expect(await draw(1)).not.toEqual(await draw(2));
    expect(await tuples('SELECT x FROM t ORDER BY x DESC', [], { sample: 500 })).toEqual(range(100, (i) => [99 - i]));
    expect(new Set((await tuples('SELECT x FROM t', [], { sample: 90, seed: 3 })).flat()).size).toBe(90);
    expect(await tuples('SELECT x FROM t WHERE x < 0', [], { sample: 5 })).toEqual([]);
  });

  test('weighs each row by how often it occurs', async () => {
    const drawn = await tuples('SELECT a.x < 25 FROM t a, t b, t c', [], { sample: 4000, seed: 7 });
    expect(drawn.filter(([low]) => low).length / 4000).toBeCloseTo(0.25, 1);
  });
});

describe('an expression across branches', () => {
  const sql =
    'SELECT (a.y + b.y) % 2 AS odd, count(*), max(a.y - b.y) FROM wide a, wide b WHERE a.y + b.y < 3000 GROUP BY 1 ORDER BY 1';

  test('is streamed in parts, within a budget that the whole would pass', async () => {
    const counts = [0, 0];
    for (let a = 0; a < 2500; a++) for (let b = 0; b < 2500 && a + b < 3000; b++) counts[(a + b) % 2]++;
    const small = await open(`${scratch()}/store`, { create: true, memoryLimit: 80 * 2 ** 20 });
    await small.import(
      'wide',
      range(2500, (y) => ({ y })),
    );
    expect([...(await small.query(sql)).tuples()]).toEqual([
      [0, counts[0], 2498],
      [1, counts[1], 2499],
    ]);
    expect(await operators(sql)).toContain('stream');
    await expect(small.query('SELECT a.y * 2500 + b.y FROM wide a, wide b')).rejects.toMatchObject({
      code: 'OUT_OF_MEMORY',
    });
    await small.close();
  });

  test('says first how many rows it will stream, and can be stopped', async () => {
    const controller = new AbortController();
    const notices = [];
    const onNotice = (notice) => {
      notices.push(notice);
      controller.abort();
    };
    const query = store.query('SELECT count(*) FROM wide a, wide b, t WHERE a.y + b.y + x = 9', [], {
      onNotice,
      signal: controller.signal,
    });
    await expect(query).rejects.toMatchObject({ code: 'ABORTED' });
    expect(notices).toEqual([expect.stringContaining('625,000,000 rows')]);
  });
});

test('a value that another condition rules out raises no error', async () => {
  await store.import('mixed', [
    { id: 1, kind: 'number', v: '12' },
    { id: 2, kind: 'word', v: 'twelve' },
  ]);
  expect(await tuples("SELECT id FROM mixed WHERE kind <> 'number' OR CAST(v AS INTEGER) > 5 ORDER BY 1")).toEqual([
    [1],
    [2],
  ]);
  expect(await tuples('SELECT id FROM mixed JOIN t ON x = id * 60 WHERE CAST(v AS INTEGER) > 5')).toEqual([[1]]);
  await expect(store.query('SELECT CAST(v AS INTEGER) FROM mixed')).rejects.toMatchObject({ code: 'BAD_VALUE' });
});

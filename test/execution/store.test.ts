import { setTimeout } from 'node:timers/promises';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { open, type Store } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

let store: Store;
beforeEach(async () => {
  store = await open(`${scratch()}/store`, { create: true });
  onTestFinished(() => store.close());
  await store.import(
    'r',
    [
      [1, 'x'],
      [1, 'y'],
      [2, 'x'],
    ],
    { columns: ['k', 'a'] },
  );
  await store.import(
    's',
    [
      [1, 10],
      [1, 20],
      [2, 30],
      [3, 40],
    ],
    { columns: ['k', 'b'] },
  );
});

const JOIN = 'SELECT * FROM r JOIN s USING (k)';
const refused = (promise, code, message = '') =>
  expect(promise).rejects.toMatchObject({ name: 'FdbError', code, message: expect.stringMatching(message) });

describe('rows from memory', () => {
  test('keep their values and types', async () => {
    const first = {
      i: 2n ** 63n - 1n,
      r: 0.5,
      t: '007',
      b: true,
      at: new Date('2021-04-03T09:30:00.250Z'),
      day: '2021-04-03',
    };
    const { columns } = await store.import('all', [first, { i: 1, r: 2 }], { type: { day: 'date' } });
    expect(columns.map(({ type }) => type)).toEqual(['integer', 'real', 'text', 'boolean', 'timestamp', 'date']);
    expect([...(await store.query('SELECT * FROM "all" ORDER BY i DESC'))]).toEqual([
      { ...first, at: '2021-04-03T09:30:00.25' },
      { i: 1, r: 2, t: null, b: null, at: null, day: null },
    ]);
  });

  test.each([
    [[{ a: 1 }, { a: 'one' }], /row 2, column "a"/],
    [[{ a: 2n ** 64n }], /row 1/],
    [[{ a: 0.5 }, { a: 2n ** 60n + 1n }], /row 2/],
    [[{ a: {} }], /an object/],
    [[{ a: '\ud800' }], /row 1/],
    [[[1, 2]], /"columns"/],
    [[], /no columns/],
    ['file.csv', /readTable/],
  ])('are refused rather than changed: %#', async (rows, message) => {
    await refused(store.import('bad', rows), 'BAD_INPUT', message);
    expect((await store.list()).map(({ name }) => name)).toEqual(['r', 's']);
  });
});

describe('compile', () => {
  test('reports sizes, and needs its sources no longer', async () => {
    expect(await store.compile('j', JOIN)).toMatchObject({
      sql: JOIN,
      rows: 5n,
      ftree: 'k(a,b)',
      cost: 1,
      singletons: 8,
      storedValues: 8,
    });
    const early = await store.query('SELECT * FROM j WHERE a = $1', ['y']);
    await store.drop('r');
    await store.drop('s');
    expect([...(await store.query('SELECT sum(b) AS total FROM j'))]).toEqual([{ total: 90 }]);
    await store.close();
    expect([...early.tuples()]).toEqual([
      [1, 'y', 10],
      [1, 'y', 20],
    ]);
    await refused(store.query('SELECT 1'), 'STORE_CLOSED');
  });

  test('follows a given f-tree, and names the two attributes that break an invalid one', async () => {
    expect(await store.compile('j', JOIN, { ftree: 'B(K(a))' })).toMatchObject({ ftree: 'b(k(a))', rows: 5n, cost: 2 });
    await refused(store.compile('bad', JOIN, { ftree: 'a(k,b)' }), 'BAD_FTREE', /"b" and "k"|"k" and "b"/);
    await refused(store.compile('bad', JOIN, { ftree: 'k(a)' }), 'BAD_FTREE', /leaves out "b"/);
    await refused(store.compile('bad', JOIN, { ftree: 'k=b(a)' }), 'BAD_FTREE', /does not equate/);
    const both = await store.compile('twice', 'SELECT * FROM r JOIN s ON r.k = s.k', { ftree: 'k(a,k_1(b))' });
    expect(both.rows).toBe(5n);
    expect([...(await store.query('SELECT count(*) FROM twice WHERE k = k_1')).tuples()]).toEqual([[5]]);
  });

  test('does not apply a query twice to the table that it replaced', async () => {
    const made = await store.compile('R', 'SELECT k + 1 AS k FROM r', { replace: true });
    expect(made.staleSources).toEqual([]);
    await refused(store.refresh('r'), 'BAD_QUERY', /twice/);
    expect([...(await store.query('SELECT max(k) FROM r')).tuples()]).toEqual([[3]]);
  });

  test('says when a source has changed, until it is refreshed with the same options', async () => {
    await store.compile('j', JOIN, { ftree: 'b(k(a))' });
    await store.import('s', [{ k: 2, b: 1 }], { replace: true });
    expect(await store.describe('j')).toMatchObject({ rows: 5n, staleSources: ['s'] });
    expect(await store.refresh('J')).toMatchObject({
      name: 'j',
      rows: 1n,
      staleSources: [],
      ftree: expect.stringMatching(/^b/),
    });
    await refused(store.refresh('s'), 'BAD_QUERY', /imported/);
  });

  test('stores nothing once it is aborted', async () => {
    const controller = new AbortController();
    await refused(
      store.compile('j', JOIN, { signal: controller.signal, onProgress: () => controller.abort() }),
      'ABORTED',
    );
    await refused(store.describe('j'), 'UNKNOWN_TABLE');
  });
});

describe('explain', () => {
  test('shows a join of imported tables as one build, and reads nothing unless asked to analyse', async () => {
    const plan = await store.explain(JOIN);
    expect(plan.steps.map(({ operator }) => operator)).toEqual(['load', 'load', 'build', 'project']);
    expect(plan).toMatchObject({ planCost: 1, resultCost: 1 });
    expect(plan).not.toHaveProperty('bytesRead');
    const analysed = await store.explain(JOIN, [], { analyse: true });
    expect(analysed.bytesRead).toBeGreaterThan(0);
    expect(analysed.steps.map(({ ftree }) => ftree)).toEqual(plan.steps.map(({ ftree }) => ftree));
    expect(analysed.steps.at(-1)).toMatchObject({ ftree: 'k(a,b)', storedValues: 8, ms: expect.any(Number) });
  });

  test.each(['exhaustive', 'greedy'])('shows an f-plan on compiled inputs under %s', async (optimiser) => {
    await store.compile('j', JOIN);
    const { steps } = await store.explain('SELECT * FROM j x JOIN j y ON x.b = y.b', [], { optimiser, cost: 'bound' });
    expect(steps.map(({ operator }) => operator)).toEqual([
      'load',
      'load',
      'product',
      'swap',
      'swap',
      'merge',
      'project',
    ]);
  });
});

test('a result is not changed by later queries, which reuse the memory that made it', async () => {
  await store.import(
    'wide',
    Array.from({ length: 3000 }, (_, i) => [i % 7, i % 300, i % 11]),
    { columns: ['x', 'y', 'z'] },
  );
  const queries = [
    'SELECT z, x FROM wide WHERE y > 20 ORDER BY z DESC LIMIT 900 OFFSET 9',
    'SELECT x, z, sum(y) FROM wide GROUP BY 1, 2',
    'SELECT y, a FROM wide JOIN r ON x = k',
    'SELECT z FROM wide WHERE x <> 3 OFFSET 2000',
    'SELECT * FROM wide OFFSET 2990',
  ];
  const results = [];
  const expected = [];
  for (const sql of [...queries, ...queries]) {
    results.push(await store.query(sql));
    expected.push([...results.at(-1).tuples()]);
  }
  expect(expected.map((rows) => rows.length).slice(0, 5)).toEqual([900, 77, 1287, 571, 10]);
  expect(expected.slice(5)).toEqual(expected.slice(0, 5));
  expect(results.map((result) => [...result.tuples()])).toEqual(expected);
});

test('a repeated query sees the table and the time of now', async () => {
  const ask = async () => [...(await store.query('SELECT * FROM s ORDER BY 1 LIMIT 1'))];
  expect([await ask(), await ask()]).toEqual([[{ k: 1, b: 10 }], [{ k: 1, b: 10 }]]);
  await store.import('s', [{ other: 'x' }], { replace: true });
  expect(await ask()).toEqual([{ other: 'x' }]);
  const now = async () => [...(await store.query('SELECT epoch_ms(now())')).tuples()][0][0];
  const before = await now();
  await setTimeout(5);
  expect(await now()).toBeGreaterThan(before);
});

test('a wrong option or argument is refused by name', async () => {
  await refused(store.query('SELECT 1', [], { optimizer: 'greedy' }), 'BAD_OPTION', /Did you mean "optimiser"/);
  await refused(store.query('SELECT 1', [], { sample: -1 }), 'BAD_OPTION', /"sample"/);
  await refused(store.query('SELECT 1', { cost: 'bound' }), 'BAD_PARAMETER');
  await refused(store.compile('R', JOIN), 'NAME_TAKEN');
  await refused(store.query('SELECT * FROM r WHERE k = ?', [1]), 'SQL_SYNTAX', /parameters as \$1/);
});

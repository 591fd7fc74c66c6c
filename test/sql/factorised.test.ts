/** What docs/sql.md says stays factorised, and what it says is streamed. */
import { afterAll, beforeAll, expect, it } from 'vitest';
import { open } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

let store = null;
beforeAll(async () => {
  store = await open(`${scratch()}/store`, { create: true });
  const rows = (make) => Array.from({ length: 60 }, (_, i) => ({ k: i % 3, ...make(i) }));
  await store.import(
    'l',
    rows((i) => ({ a: i })),
  );
  await store.import(
    'm',
    rows((i) => ({ b: i * 2 })),
  );
  await store.import(
    'n',
    rows((i) => ({ r: i + 0.5 })),
  );
  await store.compile('f', 'SELECT * FROM l JOIN m USING (k) JOIN n USING (k)', { ftree: 'k(a,b,r)' });
});
afterAll(() => store.close());

const streams = async (sql) => (await store.explain(sql)).steps.some(({ operator }) => operator === 'stream');

it.each([
  'SELECT a % 2, a + k FROM f WHERE b > 3 AND a <> k',
  'SELECT * FROM f WHERE a = b',
  'SELECT * FROM f WHERE a + 1 = b * 2',
  'SELECT * FROM f JOIN l ON f.r = l.a',
  'SELECT DISTINCT a, b FROM f',
  'SELECT a, b % 5, count(*), count(DISTINCT r), max(r) FILTER (WHERE k > 0) FROM f GROUP BY 1, 2 HAVING count(*) > 1',
  'SELECT sum(a * b), avg(a * r), sum(a - b), sum(a * b * r), sum(a * r / 100), sum(a * b * 0.5), sum(r * (1 - a)) FROM f',
  'SELECT k, count(*), sum(a) FROM f WHERE a <> b GROUP BY k',
  'SELECT * FROM f ORDER BY r DESC, a LIMIT 5 OFFSET 1000',
  'SELECT * FROM f FULL JOIN l ON f.b = l.a',
  'SELECT * FROM f WHERE a NOT IN (SELECT b FROM m) AND EXISTS (SELECT 1 FROM m WHERE m.k = f.k AND m.b = f.b)',
  'SELECT a, (SELECT count(*) FROM m WHERE m.b = f.a) FROM f WHERE r > (SELECT avg(r) FROM n)',
  'SELECT a, b FROM f EXCEPT SELECT b, a FROM f',
])('stays factorised: %s', async (sql) => {
  expect(await streams(sql)).toBe(false);
});

it.each([
  'SELECT * FROM f WHERE a < b',
  'SELECT * FROM f WHERE a = 1 OR b = 2',
  'SELECT a + b FROM f',
  'SELECT max(a * b) FROM f',
  'SELECT sum(a + r) FROM f',
  'SELECT sum(a / b) FROM f',
  'SELECT * FROM f LEFT JOIN l ON l.k = f.a AND l.a = f.b',
  'SELECT count(*) FROM (SELECT * FROM f LIMIT 10)',
])('is streamed: %s', async (sql) => {
  expect(await streams(sql)).toBe(true);
});

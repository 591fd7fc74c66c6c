/** The forms of SQL that the generators do not write. */
import { afterAll, beforeAll, expect, it } from 'vitest';
import { openPair } from './pair.js';

const columns = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));

let pair = null;
beforeAll(async () => {
  pair = await openPair();
  await pair.define({
    name: 't',
    columns: columns({ a: 'integer', b: 'integer', s: 'text' }),
    rows: [
      [1, 10, 'x'],
      [1, 10, 'x'],
      [2, 7, 'y'],
      [3, null, 'x'],
      [null, 100, null],
    ],
  });
  await pair.define({
    name: 'u',
    columns: columns({ r: 'real', a: 'integer' }),
    rows: [
      [1, 1],
      [2.5, 2],
      [3, 2],
      [null, 4],
      [0.5, null],
    ],
  });
  await pair.define({
    name: 'v',
    columns: columns({ a: 'real', user: 'text' }),
    rows: [
      [1, 'ann'],
      [4, 'bo'],
      [4.5, 'cy'],
    ],
  });
});
afterAll(() => pair.close());

it.each([
  ...['', 'LEFT', 'RIGHT', 'FULL'].flatMap((kind) => [
    `SELECT * FROM u NATURAL ${kind} JOIN t`,
    `SELECT *, t.a, v.* FROM t ${kind} JOIN v USING (a)`,
    `SELECT a + 1, count(*) FROM t ${kind} JOIN u USING (a) ${kind} JOIN v USING (a) GROUP BY a`,
  ]),
  'SELECT user FROM v',
  'SELECT a + 1 AS k, k * 2 FROM t WHERE k > 2',
  'SELECT -a AS a FROM t WHERE a > 1 GROUP BY a HAVING a > 2',
  'SELECT a % 2 AS k, k + 1, sum(b) AS total FROM t GROUP BY k HAVING total > 7',
  'SELECT sum(a) + 1 AS a FROM t HAVING a = 8',
  'SELECT (T.A + 1) * b, a + 1 FROM t GROUP BY a + 1, (a + 1) * b',
  'SELECT a * 0.5 FROM t GROUP BY 1 HAVING a * 0.5 > 1',
  "SELECT 'all', s, count(*) FROM t GROUP BY ALL",
  "SELECT 'all', count(*) FROM t WHERE false GROUP BY 1",
  'SELECT * FROM t GROUP BY 1, 2, 3',
  'SELECT count(*) FROM t GROUP BY ()',
  'SELECT 1 FROM t HAVING true',
  'SELECT count(), count(1), count(NULL), sum(a > 1), count_if(a > 1), bool_and(a > 1), bool_or(a > 1), mean(b) FROM t',
  'SELECT sum(b * 0.1) = 12.7, avg(a * 0.5), max(a * 1.5), count(DISTINCT a * 0.5), round(100.0 * count(b) / count(*), 1) FROM t',
  'SELECT a FROM t WHERE b * 1.1 > 110 OR b * 0.1 = 0.7',
  'SELECT 1 + 1, NULL',
  'SELECT count(*) WHERE false',
  "VALUES (1, 'a'), (2.5, NULL), (1, 'a')",
  "SELECT * FROM (VALUES (1, 'one'), (3, NULL)) n(a, word) LEFT JOIN t USING (a)",
  'SELECT a FROM t UNION SELECT r FROM u',
  'SELECT a FROM t UNION ALL SELECT s FROM t',
  'SELECT NULL, a, a FROM t UNION SELECT s, a, b FROM t EXCEPT SELECT NULL, 1, 1',
  'SELECT a FROM t UNION ALL SELECT a FROM u INTERSECT SELECT 2',
  'WITH t AS (SELECT a + 1 AS a FROM t), w(z) AS (WITH t AS (SELECT a * 2 AS a FROM t) TABLE t) SELECT * FROM t, w',
  'SELECT * FROM t WHERE (a, b) IN ((1, 10), (2, 8))',
  'SELECT * FROM u WHERE (a, r) IN (SELECT a, a FROM t)',
  'SELECT a = ANY (SELECT a FROM u), a <> ALL (SELECT a FROM v) FROM t',
  'SELECT a FROM t WHERE EXISTS (SELECT * FROM u WHERE u.a = t.a AND b > 7 LIMIT 1)',
  'SELECT a FROM t WHERE NOT EXISTS (SELECT b FROM u JOIN v ON v.a = t.a AND u.r = v.a)',
  'SELECT EXISTS (SELECT count(*) FROM u WHERE u.a = t.a), EXISTS (SELECT 1 FROM u OFFSET 5) FROM t',
  'SELECT a, (SELECT user FROM v WHERE v.a = t.a), (SELECT count(*) + 1 FROM u WHERE u.a = t.a) FROM t',
  'SELECT a, sum((SELECT max(r) FROM u WHERE u.a = t.a)) FROM t GROUP BY a HAVING count(*) <> (SELECT count(*) FROM u WHERE u.a = t.a)',
  'SELECT (SELECT user FROM v WHERE false), (SELECT r FROM u WHERE u.a = t.a) FROM t WHERE a <> 2',
])('%s', async (sql) => {
  expect(await pair.difference({ sql }, await pair.expected(sql))).toBe(null);
});

it.each([
  'SELECT a FROM u ORDER BY r DESC',
  'SELECT -a AS a FROM t ORDER BY a',
  'SELECT -a AS a FROM t ORDER BY a + 1',
  'SELECT a, b AS k FROM t ORDER BY -k NULLS FIRST',
  'SELECT s FROM t GROUP BY s ORDER BY sum(b), s',
  'SELECT DISTINCT a FROM t ORDER BY a % 2, t.a DESC',
  'SELECT s, a FROM t ORDER BY ALL DESC',
  'SELECT a FROM t UNION SELECT a FROM u ORDER BY a DESC OFFSET 1 FETCH FIRST 2 ROWS ONLY',
  'SELECT a FROM t ORDER BY 1 LIMIT ALL OFFSET NULL',
  'SELECT a + 1 FROM (SELECT a FROM u ORDER BY r DESC) WHERE a > 0',
  'WITH top AS (SELECT * FROM u ORDER BY r DESC LIMIT 3) SELECT * FROM top LIMIT 2',
])('in order: %s', async (sql) => {
  const expected = await pair.expected(sql);
  expect(await pair.difference({ sql, sortedBy: [...expected.types.keys()] }, expected)).toBe(null);
});

it.each(['SELECT (SELECT a FROM u)', 'SELECT (SELECT r FROM u WHERE u.a = t.a) FROM t'])(
  '%s has too many rows',
  async (sql) => {
    await expect(pair.store.query(sql)).rejects.toMatchObject({ code: 'BAD_VALUE' });
  },
);

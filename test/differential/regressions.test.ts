/** Each of these once disagreed with DuckDB. */
import { afterAll, beforeAll, expect, it } from 'vitest';
import { openPair } from './pair.js';

let pair = null;
beforeAll(async () => {
  pair = await openPair();
  const columns = ['a', 'b'].map((name) => ({ name, type: 'integer' }));
  await pair.define({
    name: 't',
    columns,
    rows: [
      [1, 2],
      [1, 2],
      [2, null],
      [null, 0],
      [3, 1],
    ],
  });
});
afterAll(() => pair.close());

it.each([
  ['an IN list that folds away', 'SELECT a, 2 IN (1) FROM t WHERE 3 NOT IN (1)'],
  [
    'a group that folds to a constant',
    "SELECT CASE WHEN '' LIKE 'a%' THEN a END FROM t GROUP BY CASE WHEN '' LIKE 'a%' THEN a END",
  ],
  ['a group that folds to a column', 'SELECT CASE WHEN true THEN a ELSE b END AS k FROM t GROUP BY k'],
  ['NULL in a row', 'SELECT (a, b) = (2, NULL), (a, b) < (2, 1) FROM t'],
])('%s', async (_, sql) => {
  expect(await pair.difference({ sql }, await pair.expected(sql))).toBe(null);
});

it('a condition on a column that nested queries double again and again', async () => {
  const doubled = `${'SELECT a + a AS a FROM ('.repeat(40)}SELECT a FROM t${')'.repeat(40)}`;
  const result = await pair.store.query(`SELECT a FROM (${doubled}) WHERE a > ${2 ** 40} ORDER BY a LIMIT 1`);
  expect([...result.tuples()]).toEqual([[2 ** 41]]);
});

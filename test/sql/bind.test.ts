import { describe, expect, it } from 'vitest';
import { expressionText } from '../../src/expressions/text.js';
import { bind, LONG_NAME } from './schema.js';

const names = async (sql) => (await bind(sql)).columns.map(({ name }) => name);
const where = async (condition, ...parameters) => {
  const { query } = await bind(`SELECT 1 FROM gene WHERE ${condition}`, ...parameters);
  return query.input.kind === 'filter' ? expressionText(query.input.condition) : 'no filter';
};

describe('output names', () => {
  it.each([
    ['SELECT SYMBOL, g.Gene_ID FROM GENE g', ['Symbol', 'gene_id']],
    ['SELECT 1 AS Total, 2 Other, 3 AS "a ""b""", 4 AS From', ['Total', 'Other', 'a "b"', 'From']],
    [
      "SELECT 'é', COUNT( * ), (1 + 2)*3 /* no */, 1 IS NOT DISTINCT FROM 2 FROM gene;",
      ["'é'", 'COUNT( * )', '(1 + 2)*3', '1 IS NOT DISTINCT FROM 2'],
    ],
    ['SELECT * FROM (SELECT extract(year FROM added) FROM gene) UNION SELECT 1', ['extract(year FROM added)']],
    ['SELECT tag, tag, 1 AS TAG, 2 AS tag_1 FROM tag', ['tag', 'tag_2', 'TAG_3', 'tag_1']],
    ['SELECT * FROM tag a JOIN tag b USING (tag)', ['gene_id', 'tag', 'gene_id_1']],
    ['SELECT b.* FROM tag a NATURAL FULL JOIN tag b', ['gene_id', 'tag']],
    ['WITH w(Id) AS (TABLE tag) SELECT * FROM w, (VALUES (1, 2)) AS v (First)', ['Id', 'tag', 'First', 'col1']],
    ['SELECT user, user.user AS User2, été FROM user', ['user', 'User2', 'ÉTÉ']],
    [`SELECT "${LONG_NAME}2", 1 AS ${'Long'.repeat(20)} FROM user`, [`${LONG_NAME}2`, 'Long'.repeat(20)]],
  ])('%s', async (sql, expected) => {
    expect(await names(sql)).toEqual(expected);
  });
});

it('gives each use of a table its own attributes, none of which looks like the engine’s own', async () => {
  const { columns, tables } = await bind(
    'WITH w AS (SELECT * FROM tag), idle AS (TABLE gene) SELECT a.tag, b.tag, "#" FROM w a, w b, user',
  );
  expect(columns.map(({ attribute }) => attribute)).toEqual(['tag', 'tag.tag', '_#']);
  expect(tables).toEqual(['tag', 'user']);
});

describe('conditions', () => {
  it.each([
    ['2 + 3 < gene_id', 'gene_id > 5'],
    ['gene_id < 2.5', 'gene_id <= 2'],
    ['gene_id = 2.5', 'gene_id >= 3 AND gene_id <= 2'],
    ['gene_id = 9007199254740993.0', 'gene_id = 9007199254740993'],
    ["gene_id >= '1e3'", 'gene_id >= 1000'],
    ['weight > 1', 'weight > 1.0'],
    ['gene_id = weight', 'CAST(gene_id AS real) = weight'],
    ["added < DATE '2020-01-31' + INTERVAL '1 month'", "added < DATE '2020-02-29'"],
    ['gene_id BETWEEN 1 AND 2 AND coding', 'gene_id >= 1 AND gene_id <= 2 AND coding'],
    ["symbol IN ('a', 'b') OR coding", "Symbol = 'a' OR Symbol = 'b' OR coding"],

    ['gene_id = ANY (ARRAY[1, 2])', 'gene_id = 1 OR gene_id = 2'],
    ['1 = 1 OR coding', 'no filter'],
    ["symbol = 'user -- x' /* a /* nested */ comment */", "Symbol = 'user -- x'"],
    ["symbol\u00a0== E'a\\''\n'\\' user' || $$;'$$", "Symbol = 'a'''' user;'''"],
  ])('%s is %s', async (condition, expected) => {
    expect(await where(condition)).toBe(expected);
  });
});

describe('a parameter takes the type of what it stands beside', () => {
  it.each([
    ['gene_id = $1', '672', 'gene_id = 672'],
    ['gene_id = $1', 2n ** 70n, `gene_id = ${2n ** 70n}`],
    ['gene_id > $1', '2.5', 'gene_id >= 3'],
    ['gene_id + $1 > 0', '1', '(gene_id + 1) > 0'],
    ['symbol = $1', 7, "Symbol = '7'"],
    ['symbol = $1', '007', "Symbol = '007'"],
    ['symbol = $1', "x' OR 1=1 --\0", "Symbol = 'x'' OR 1=1 --\0'"],
    ['coding = $1', 'true', 'coding = true'],
    ['added = $1', '2021-04-03', "added = DATE '2021-04-03'"],
    ['added <= $1', new Date('2021-04-03T12:00:00Z'), "added <= DATE '2021-04-03'"],
    ['seen > $1', '2021-04-03 12:00+02', "seen > TIMESTAMP '2021-04-03T10:00:00'"],
    ['$1 IS NULL OR gene_id = $1', null, 'no filter'],
    ['$1 IS NULL OR gene_id = $1', '3', 'gene_id = 3'],
  ])('%s with %s', async (condition, parameter, expected) => {
    expect(await where(condition, parameter)).toBe(expected);
  });

  it('also in LIMIT and OFFSET, at any size', async () => {
    const { query } = await bind('SELECT * FROM tag LIMIT $1 OFFSET $2 + 1', '10', 10n ** 24n);
    expect(query).toMatchObject({ kind: 'order', limit: 10n, offset: 10n ** 24n + 1n });
  });

  it.each([['abc'], [undefined], [{}], [new Date(Number.NaN)], ['\ud800'], [], [1, 2]].map((list) => [list]))(
    'and %j is refused',
    async (parameters) => {
      await expect(where('gene_id = $1', ...parameters)).rejects.toMatchObject({ code: 'BAD_PARAMETER' });
    },
  );
});

it('takes the correlating equalities out of a subquery', async () => {
  const { query, subqueries } = await bind(
    "SELECT 1 FROM gene g WHERE symbol IN (SELECT tag FROM tag t WHERE t.gene_id = g.gene_id + 1 AND tag <> '')",
  );
  expect(query.input.condition.operands.map(expressionText)).toEqual(['gene_id + 1', 'Symbol']);
  expect(subqueries).toMatchObject([{ kind: 'in', keys: ['t.gene_id', 'tag'] }]);
});

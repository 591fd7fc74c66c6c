import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../src/errors/limits.js';
import { long } from '../support/scratch.js';
import { bind } from './schema.js';

const errorOf = (sql) =>
  bind(sql).then(
    () => ({ code: 'none' }),
    (error) => error,
  );

it('shows the line, the column and an excerpt, and suggests the nearest name', async () => {
  expect((await errorOf("SELECT 'é😀' AS user, -- é\r\n\t'é', Symbl\nFROM gene")).message).toBe(
    ['There is no column "Symbl". Did you mean "Symbol"?', 'At line 2, column 7:', "   'é', Symbl", '        ^'].join(
      '\n',
    ),
  );
});

it('cuts a long line short, and shows no control character', async () => {
  const { message } = await errorOf(`SELECT ${'1, '.repeat(500)}"\x1b[2J", ${'1, '.repeat(500)}1`);
  expect(message.length).toBeLessThan(400);
  expect(message).not.toContain('\x1b');
});

/** `¦` marks where the caret must stand. */
it.each([
  ['SELECT * FROM ¦genes', 'UNKNOWN_TABLE', 'Did you mean "Gene"?'],
  ['SELECT ¦gene.symbol FROM gene g', 'UNKNOWN_TABLE', 'It has g.'],
  ['SELECT ¦g.tag FROM gene g, tag t', 'UNKNOWN_COLUMN', 'Did you mean "t.tag"?'],
  ['SELECT * FROM gene WHERE symbol = ¦"BRCA1"', 'UNKNOWN_COLUMN', 'single quotes'],
  ['SELECT * FROM gene JOIN ¦tag USING (symbol)', 'UNKNOWN_COLUMN', 'right side'],
  ['SELECT ¦gene_id FROM gene g, tag t', 'AMBIGUOUS_COLUMN', 'g.gene_id or t.gene_id'],
  ['SELECT a.tag, b.tag FROM tag a, tag b ORDER BY ¦tag', 'AMBIGUOUS_COLUMN', 'position'],
  ["SELECT * FROM gene WHERE gene_id ¦= 'abc'", 'TYPE_MISMATCH', 'needs a number'],
  ['SELECT * FROM gene WHERE symbol ¦= gene_id', 'TYPE_MISMATCH', 'CAST'],
  ['SELECT ¦sum(symbol) FROM gene', 'TYPE_MISMATCH', 'needs numbers'],
  ['SELECT ¦upper(gene_id) FROM gene', 'TYPE_MISMATCH', 'upper takes (text)'],
  ['SELECT * FROM gene WHERE ¦symbol', 'TYPE_MISMATCH', 'condition'],
  ["SELECT DATE ¦'2021-02-30'", 'BAD_VALUE', "'2021-02-30'"],
  ["SELECT ¦date_trunc('mnth', added) FROM gene", 'BAD_VALUE', '"month"'],
  ['SELECT count(*), ¦symbol FROM gene', 'BAD_QUERY', 'GROUP BY'],
  ['SELECT ¦* FROM tag GROUP BY tag', 'BAD_QUERY', '"gene_id"'],
  ['SELECT 1 FROM gene WHERE ¦count(*) > 1', 'BAD_QUERY', 'HAVING'],
  ['SELECT max(¦count(*)) FROM gene', 'BAD_QUERY', 'another aggregate'],
  ['SELECT DISTINCT tag FROM tag ORDER BY ¦gene_id', 'BAD_QUERY', 'DISTINCT'],
  ['SELECT tag FROM tag ORDER BY ¦2', 'BAD_QUERY', 'Give 1 to 1'],
  ['SELECT tag FROM tag LIMIT ¦-1', 'BAD_QUERY', 'zero or more'],
  ['SELECT 1 UNION SELECT ¦1, 2', 'BAD_QUERY', '1 and 2 columns'],
  ['SELECT 1; ¦SELECT 2', 'BAD_QUERY', 'more than one statement'],
  ["SELECT 'é', user FORM ¦user", 'SQL_SYNTAX', 'at "user"'],
  ['SELECT (1¦', 'SQL_SYNTAX', 'ends too soon'],
  ["SELECT ¦'open", 'SQL_SYNTAX', 'unterminated'],
  ['SELECT 1 ¦/* open', 'SQL_SYNTAX', 'unterminated'],
  ['SELECT 1¦\0, 2', 'SQL_SYNTAX', 'NUL'],
  ['SELECT ¦rank() OVER (ORDER BY tag) FROM tag', 'UNSUPPORTED', 'window function'],
  ['WITH RECURSIVE ¦w AS (SELECT 1) SELECT 1', 'UNSUPPORTED', 'RECURSIVE'],
  ['¦DELETE FROM tag', 'UNSUPPORTED', 'DELETE'],
  ['¦CREATE TABLE x AS SELECT 1', 'UNSUPPORTED', 'CREATE'],
  ['WITH w AS (UPDATE ¦tag SET tag = 1) SELECT 1', 'UNSUPPORTED', 'UPDATE'],
  ['SELECT ¦lenght(tag) FROM tag', 'UNSUPPORTED', 'Did you mean "length"?'],
  ['SELECT * FROM gene ¦ANTI JOIN tag USING (gene_id)', 'UNSUPPORTED', 'ANTI JOIN'],
])('%s', async (marked, code, words) => {
  const error = await errorOf(marked.replace('¦', ''));
  expect(error).toMatchObject({ name: 'FdbError', code });
  expect(error.message).toContain(words);
  expect(error.message).toContain(`At line 1, column ${marked.indexOf('¦') + 1}:`);
});

it.each([
  ['SELECT DISTINCT ON (tag) * FROM tag', 'DISTINCT ON'],
  ['SELECT * INTO other FROM tag', 'SELECT INTO'],
  ['SELECT * FROM tag FOR UPDATE', 'FOR UPDATE'],
  ['SELECT * FROM tag TABLESAMPLE SYSTEM (1)', 'TABLESAMPLE'],
  ['SELECT * FROM tag, LATERAL (SELECT tag) x', 'LATERAL'],
  ['SELECT * FROM main.tag', 'schema'],
  ['SELECT * FROM generate_series(1, 2)', 'function in FROM'],
  ['SELECT * FROM tag ORDER BY tag FETCH FIRST 1 ROW WITH TIES', 'WITH TIES'],
  ['SELECT * FROM tag ORDER BY tag COLLATE "C"', 'COLLATE'],
  ['SELECT * FROM tag ORDER BY tag USING >', 'USING'],
  ['SELECT * FROM tag QUALIFY tag = 1', 'QUALIFY'],
  ['SELECT * EXCLUDE (tag) FROM tag', 'EXCLUDE'],
  ['SELECT tag FROM tag GROUP BY ROLLUP (tag)', 'ROLLUP'],
  ['SELECT tag FROM tag WINDOW w AS ()', 'WINDOW'],
  ['SELECT min(tag ORDER BY gene_id) FROM tag', 'ORDER BY'],
  ['SELECT median(gene_id) FROM tag', 'median'],
  ['SELECT ARRAY[1]', 'array'],
  ["SELECT '1'::int[]", 'array'],
  ["SELECT '{}'::jsonb", 'jsonb'],
  ["SELECT INTERVAL '1 day'", 'interval'],
  ["SELECT seen AT TIME ZONE 'UTC' FROM gene", 'AT TIME ZONE'],
  ['SELECT 1 FROM tag WHERE gene_id > ALL (SELECT 1)', '> ALL'],
  ['SELECT 1 FROM gene g WHERE EXISTS (SELECT 1 FROM tag t WHERE t.gene_id < g.gene_id)', 'correlated condition'],
  ['SELECT 1 FROM gene g WHERE 1 IN (SELECT 1 FROM tag t WHERE tag = symbol LIMIT 1)', 'LIMIT'],
  ['SELECT 1 FROM gene WHERE EXISTS (SELECT 1 FROM tag a LEFT JOIN tag b ON b.tag = symbol)', 'outer join'],
])('refuses %s by name', async (sql, words) => {
  const error = await errorOf(sql);
  expect(error.code).toBe('UNSUPPORTED');
  expect(error.message.split('\n')[0]).toContain(words);
});

describe('limits', () => {
  const list = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join(', ');
  const NESTED = {
    sums: (n) => `SELECT gene_id${' + 1'.repeat(n)} FROM tag`,
    negations: (n) => `SELECT ${'NOT '.repeat(n)}coding FROM gene`,
    calls: (n) => `SELECT ${'abs('.repeat(n)}gene_id${')'.repeat(n)} FROM tag GROUP BY gene_id, gene_id + 1`,
    casts: (n) => `SELECT 1${'::int'.repeat(n)}`,
    cases: (n) => `SELECT ${'CASE WHEN coding THEN '.repeat(n)}1${' END'.repeat(n)} FROM gene`,
    unions: (n) => `SELECT 1${' UNION SELECT 1'.repeat(n)}`,
    joins: (n) => `SELECT 1 FROM tag${' JOIN tag USING (tag)'.repeat(n)}`,
    subqueries: (n) => `${'SELECT * FROM ('.repeat(n / 2)}SELECT 1${')'.repeat(n / 2)}`,
    scalars: (n) => `${'SELECT ('.repeat(n / 2)}SELECT 1${')'.repeat(n / 2)}`,
  };

  it.each(Object.keys(NESTED))('nested %s bind up to the limit, and are refused past it', async (shape) => {
    expect((await errorOf(NESTED[shape](LIMITS.sqlNesting - 10))).code).toBe('none');
    for (const depth of [LIMITS.sqlNesting + 10, long ? 20_000 : 5 * LIMITS.sqlNesting]) {
      expect(await errorOf(NESTED[shape](depth))).toMatchObject({
        code: 'LIMIT_EXCEEDED',
        message: expect.stringContaining('nested'),
      });
    }
  });

  it.each([
    ['length', `SELECT '${'x'.repeat(LIMITS.sqlBytes)}'`, 'MiB'],
    ['columns', `SELECT ${list(LIMITS.columns + 1, String)}`, 'columns'],
    ['arguments', `SELECT concat(${list(LIMITS.columns + 1, String)})`, 'arguments'],
    ['operands used twice', `SELECT ${'nullif('.repeat(60)}gene_id${', 1)'.repeat(60)} FROM tag`, 'expressions'],
    [
      'aliases used twice',
      `SELECT ${'nullif('.repeat(8)}1${', 2)'.repeat(8)} AS a0, ${list(60, (i) => `a${i} + a${i} AS a${i + 1}`)} FROM tag`,
      'expressions',
    ],
    [
      'WITH queries used twice',
      `WITH w0 AS (SELECT 1 FROM gene WHERE ${'nullif('.repeat(9)}1${', 2)'.repeat(9)} = 1), ${list(60, (i) => `w${i + 1} AS (SELECT 1 FROM w${i} a, w${i} b)`)} TABLE w60`,
      'expressions',
    ],
  ])('%s', async (_, sql, words) => {
    expect(await errorOf(sql)).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining(words) });
  });

  it('a long flat list is not nesting', async () => {
    const { query } = await bind(
      `SELECT 1 FROM tag WHERE gene_id IN (${list(10_000, String)})${' OR gene_id = -1'.repeat(3000)}`,
    );
    expect(query.input.condition.operands).toHaveLength(13_000);
  });
});

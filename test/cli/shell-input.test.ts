import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { completeLine } from '../../cli/shell/complete-line.js';
import { dotCommands, findDotCommand } from '../../cli/shell/dot-commands.js';
import { dotWords } from '../../cli/shell/dot-words.js';
import { Entries } from '../../cli/shell/entries.js';
import { historyEntries } from '../../cli/shell/history.js';
import { awaitsSql } from '../../cli/shell/run-entry.js';
import { root } from '../support/scratch.js';

const commands = dotCommands({});

function entriesOf(script) {
  const entries = new Entries((line) => awaitsSql(line, commands));
  const all = [...script.split('\n').flatMap((line) => entries.add(line)), ...entries.finish()];
  return all.map(({ line, dotLine, sql }) => [line, dotLine, sql?.trim()].filter(Boolean));
}

test('a semicolon ends a statement, unless it is in a string, a name or a comment', () => {
  expect(
    entriesOf(`-- a; b\nSELECT 'x;\n.y', "a;b" -- c;\nFROM t; SELECT 2;;\n/* d;\n.list\n*/\n.list\nSELECT\n.5`),
  ).toEqual([
    [2, `SELECT 'x;\n.y', "a;b" -- c;\nFROM t`],
    [4, 'SELECT 2'],
    [8, '.list'],
    [9, 'SELECT\n.5'],
  ]);
});

test('a dot command that lacks its SQL takes the next statement', () => {
  expect(
    entriesOf('.compile x --replace\n\nSELECT *\nFROM t;\n.explain SELECT 1\n.explain\n.explain --file f\nSELECT 2;'),
  ).toEqual([
    [1, '.compile x --replace', 'SELECT *\nFROM t'],
    [5, '.explain SELECT 1'],
    [6, '.explain'],
    [7, '.explain --file f'],
    [8, 'SELECT 2'],
  ]);
});

test.each([
  [
    'import',
    `"my file.csv" 'it''s' C:\\data\\a.csv --null ''`,
    ['my file.csv', "it's", 'C:\\data\\a.csv', '--null', ''],
  ],
  [
    'compile',
    `--ftree "a(b)" x AS SELECT  'a  --replace' FROM t --replace;`,
    ['--ftree', 'a(b)', 'x', `SELECT  'a  --replace' FROM t`, '--replace'],
  ],
  ['compile', `x "SELECT 1" --replace`, ['x', 'SELECT 1', '--replace']],
  ['query', `SELECT a -o FROM "t" -- it's --fine`, [`SELECT a -o FROM "t" -- it's --fine`]],
  ['describe', ' t ;', ['t']],
])('.%s %s', (name, text, words) => {
  expect(dotWords(text, findDotCommand(name, commands))).toEqual(words);
});

test('mistakes in a dot command get a hint', () => {
  expect(() => dotWords('"a.csv', findDotCommand('import', commands))).toThrow('is never closed');
  expect(() => findDotCommand('.tables', commands)).toThrow('Did you mean .list?');
  expect(() => findDotCommand('.descibe', commands)).toThrow('Did you mean .describe?');
});

test('history joins the lines of a statement where that keeps its meaning', () => {
  expect(historyEntries(["SELECT '--'", '', '  FROM t;'])).toEqual(["SELECT '--' FROM t;"]);
  expect(historyEntries(['SELECT 1 -- one', 'FROM t;'])).toHaveLength(2);
  expect(historyEntries(["SELECT 'a", "b';"])).toHaveLength(2);
});

describe('completion', () => {
  const table = (name, ...columns) => ({ name, columns: columns.map((column) => ({ name: column })) });
  const tables = [table('orders', 'oid', 'Item', 'unit price'), table('offers', 'only_here', 'items')];

  test.each([
    ['sel', ['select']],
    ['SELECT * FR', ['FROM']],
    ['SELECT * FROM o', ['offers', 'orders']],
    ['SELECT ite', ['item', 'items']],
    ['SELECT * FROM orders\nWHERE It', ['Item']],
    ['SELECT * FROM orders AS a, offers b WHERE b.', ['items', 'only_here']],
    ['SELECT orders."u', ['"unit price"']],
    ['SELECT coal', ['coalesce']],
    ["SELECT 'o", []],
    ['.ex', ['.exit', '.explain', '.export']],
    ['.describe or', ['orders']],
    ['.export orders --f', ['--format']],
    ['.format js', ['json', 'jsonl']],
    ['.explain SELECT * FROM of', ['offers']],
    [`.import ${join(root, 'fixtures/groc')}`, [join(root, 'fixtures/grocery/')]],
  ])('%j', (statement, expected) => {
    expect(completeLine(statement, statement.split('\n').at(-1), tables, commands)[0]).toEqual(expected);
  });
});

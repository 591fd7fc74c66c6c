import stringWidth from 'string-width';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { terminalText } from '../../formats/write/terminal-text.js';
import { random } from '../support/model.js';
import { randomTable } from './random-table.js';
import { productOf, resultOf, textOf, upTo } from './results.js';

beforeEach(() => vi.stubEnv('NO_COLOR', '1').stubEnv('TERM', 'xterm'));
afterEach(() => vi.unstubAllEnvs());

const onTerminal = (result, columns, options = {}) => textOf(result, options, { isTTY: true, columns });
const cities = resultOf(
  ['city', 'people'],
  [
    ['Izmir', 4],
    ['NULL', null],
    ['東京', 14_000],
    [null, 12],
  ],
);

test('a terminal gets a table: numbers on the right, wide characters aligned, NULL visible', async () => {
  expect(await onTerminal(cities, 80)).toBe(`┌────────┬─────────┐
│ city   │  people │
│ text   │ integer │
├────────┼─────────┤
│ Izmir  │       4 │
│ "NULL" │    NULL │
│ 東京   │   14000 │
│ NULL   │      12 │
└────────┴─────────┘
4 rows
`);
});

test('shows the first rows and the exact total of any number', async () => {
  const huge = productOf(Object.fromEntries(upTo(7).map((i) => [`c${i}`, upTo(1001)])));
  const lines = (await onTerminal(huge, 80)).trimEnd().split('\n');
  expect(lines).toHaveLength(46);
  expect(lines.at(-1)).toBe('1,007,021,035,035,021,007,001 rows (first 40 shown)');
  expect(await onTerminal(resultOf(['a'], []), 80)).toMatch(/┘\n0 rows\n$/);
});

test('cuts the longest text first, then leaves columns out, and keeps numbers whole', async () => {
  const result = resultOf(['long', 'n', 'short'], [['漢字'.repeat(30), 2n ** 63n - 1n, 'brief']]);
  expect(await onTerminal(result, 50)).toContain('│ 漢字漢字漢字漢…  │ 9223372036854775807 │ brief │\n');
  const narrow = await onTerminal(result, 40);
  expect(narrow).toContain('│ 漢字漢字漢字…  │ 9223372036854775807 │\n');
  expect(narrow).toMatch(/\n1 row, 3 columns \(first 2 shown\)\n$/);
});

test('any table fits any terminal, with its borders in line and no control character', async () => {
  for (let seed = 0; seed < 60; seed++) {
    const { names, types, rows } = randomTable(random(seed));
    const width = [10, 30, 80, 200][seed % 4];
    const text = await onTerminal(resultOf(names, rows, types), width);
    const widths = new Set(text.match(/^[┌│├└].*$/gm).map((line) => stringWidth(line)));
    expect(widths.size, text).toBe(1);
    expect([...widths][0], text).toBeLessThanOrEqual(width);
    expect(text.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  }
});

test('colour needs a terminal, and no NO_COLOR', async () => {
  expect(await onTerminal(cities, 80)).not.toContain('\x1b');
  vi.stubEnv('NO_COLOR', '');
  expect(await onTerminal(cities, 80)).toContain('\x1b[2mNULL\x1b[0m');
  expect(await textOf(cities, { format: 'table' })).not.toContain('\x1b');
});

test('terminalText makes control and bidirectional characters visible, and nothing else', () => {
  expect(terminalText('\x1b[2J\x9b\x7f\0\r\n\t\u202e\u2066\u200f\u2028')).toBe(
    '\\u001b[2J\\u009b\\u007f\\u0000\\r\\n\\t\\u202e\\u2066\\u200f\\u2028',
  );
  expect(terminalText('é 漢 👨‍👩‍👧 שלום \\')).toBe('é 漢 👨‍👩‍👧 שלום \\');
});

test('data cannot drive a terminal through any text format', async () => {
  const text = '\x1b]0;title\x07\x9b\u202e\r';
  const result = resultOf([text, 'n'], [[text, 1]]);
  for (const format of ['table', 'csv', 'tsv', 'json', 'jsonl', 'nested-json']) {
    const shown = await onTerminal(result, 200, { format });
    expect(shown.replace(/[\n\t]/g, ''), format).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect(JSON.parse(await onTerminal(result, 80, { format: 'json' }))).toEqual([{ [text]: text, n: 1 }]);
  expect(await textOf(result)).toContain(text);
});

test.each(['msgpack', 'msgpack-rows', 'parquet'])('%s is refused on a terminal', async (format) => {
  await expect(onTerminal(cities, 80, { format })).rejects.toMatchObject({
    code: 'BAD_OPTION',
    message: expect.stringContaining('--output'),
  });
});

import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shortNumber } from '../../formats/read/columns/number-text.js';
import { typedTable } from '../../formats/read/columns/typed-table.js';
import { CsvParser } from '../../formats/read/csv/csv-parser.js';
import { Reading } from '../../formats/read/reading.js';
import { Table } from '../../src/execution/table.js';
import { long } from '../support/scratch.js';
import { plain, read } from './support.js';

const runs = { seed: 5, numRuns: long ? 20_000 : 150 };
const names = ['a', 'b', 'c'];
const type = { a: 'text', b: 'text', c: 'text' };

const files = fc.constantFrom(',', '\t', '|;', '¦').chain((delimiter) => {
  const textOf = (...units) =>
    fc.string({ unit: fc.constantFrom('x', '1', 'é', '😀', ' ', '\\', 'N', '\0', ...units), maxLength: 4 });
  const bare = textOf('"').filter((text) => !text.trimStart().startsWith('"'));
  const quoted = textOf('""', delimiter, '\n', '\r').map((text) => `"${text}"`);
  const field = fc.oneof(bare, bare, quoted);
  const row = fc.tuple(fc.tuple(field, field, field), fc.constantFrom('\n', '\r\n', '\r'));
  const text = fc
    .array(row, { maxLength: 6 })
    .map((rows) => rows.map(([fields, end]) => fields.join(delimiter) + end).join(''));
  return fc.record({
    delimiter: fc.constant(delimiter),
    text,
    trim: fc.boolean(),
    step: fc.integer({ min: 1, max: 9 }),
  });
});

/** Offers the parser `step` more bytes at a time. */
function rowsOf({ delimiter, text, trim }, fastPath, step) {
  const reading = new Reading('test', { columns: names, type, keepEmptyRows: true });
  const parser = new CsvParser(
    { dialect: { delimiter, quotes: true, trim }, header: false, firstLine: 1 },
    1,
    reading,
    fastPath,
  );
  const bytes = Buffer.from(text);
  for (let start = 0, end = 0; end < bytes.length; ) {
    end += step;
    start += parser.consume(bytes.subarray(start, end), end >= bytes.length);
  }
  return plain(new Table(typedTable({ names, columns: parser.columns, rows: parser.rows }, reading), [])).rows;
}

test('the fast path, csv-parse behind the scanner, and csv-parse alone agree wherever the chunks end', () => {
  fc.assert(
    fc.property(files, (file) => {
      const alone = parse(file.text, {
        delimiter: file.delimiter,
        record_delimiter: ['\r\n', '\n', '\r'],
        relax_quotes: true,
        trim: file.trim,
        cast: (value, { quoting }) => (!quoting && (value === '' || value === '\\N') ? null : value),
      });
      expect(rowsOf(file, true, file.step)).toEqual(alone);
      expect(rowsOf(file, false, 1000)).toEqual(alone);
    }),
    runs,
  );
}, 600_000);

test('numbers read from bytes are those that Number reads', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?(0|[1-9]\d{0,6})(\.\d{1,7})?$/), (text) => {
      expect(shortNumber(Buffer.from(text), 0, text.length)).toBe(Number(text) + 0);
    }),
    runs,
  );
});

test('a column of small integers has the same values whether it ends as integers or as text', async () => {
  const value = fc.option(fc.oneof(fc.integer({ min: -70, max: 70 }), fc.integer({ min: -9000, max: 9000 })));
  const stray = fc.constantFrom(0, 999_999_999, -999_999_999, 1e9, -(2 ** 31));
  await fc.assert(
    fc.asyncProperty(fc.array(value, { maxLength: 60 }), stray, async (some, last) => {
      const values = [...some, last, null];
      const text = `a,b\n${values.map((number) => `x,${number ?? ''}\n`).join('')}`;
      expect((await read(text)).rows.map(([, b]) => b)).toEqual(values);
      expect((await read(`${text}x,x\n`)).rows.map(([, b]) => b)).toEqual([
        ...values.map((number) => number?.toString() ?? null),
        'x',
      ]);
    }),
    { ...runs, numRuns: runs.numRuns / 5 },
  );
}, 600_000);

test('text is sorted by code point, and every row keeps its value', async () => {
  const unit = fc.constantFrom('a', 'b', '\0', 'é', '\uffff', '😀');
  const values = fc.sample(fc.string({ unit, maxLength: 8 }), { seed: 5, numRuns: 5000 });
  const { rows } = await read(`a\n${values.map((value) => `"${value}"\n`).join('')}`);
  expect(rows.flat()).toEqual(values);
});

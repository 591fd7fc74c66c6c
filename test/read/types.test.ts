import { describe, expect, test } from 'vitest';
import { readTable } from '../../formats/read/read-table.js';
import { long } from '../support/scratch.js';
import { column, read, refusal } from './support.js';

describe('converted', () => {
  test.each([
    [['0', '-0', '-12', '9223372036854775807'], 'integer', [0, 0, -12, 9223372036854775807n]],
    [['+5', '-3'], 'integer', [5, -3]],
    [['1', '2.0'], 'real', [1, 2]],
    [['.5', '5.', '1E3', '-0.0', '5e-324', '0.1'], 'real', [0.5, 5, 1000, 0, 5e-324, 0.1]],
    [['1.000000000000000056e-01', '123456789012345680000.0'], 'real', [0.1, 123456789012345680000]],
    [['1', 'NaN', '-inf', 'Infinity'], 'real', [1, Number.NaN, Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY]],
    [['1', '', 'NA', 'N/A', 'NULL'], 'integer', [1, null, null, null, null]],
    [['1,234.5', '12'], 'real', [1234.5, 12]],
    [['1,234,567', '1,234', '12,34,567'], 'integer', [1234567, 1234, 1234567]],
    [['1.234,5', '2.000'], 'real', [1234.5, 2000]],
    [['1.234.567', '5'], 'integer', [1234567, 5]],
    [['1\u202f234,5', '−2'], 'real', [1234.5, -2]],
    [["1'234.50"], 'real', [1234.5]],
    [['0,125', '1,250'], 'real', [0.125, 1.25]],
    [['1.234', '2.500'], 'real', [1.234, 2.5]],
    [['TRUE', 'False', ''], 'boolean', [true, false, null]],
    [['2021-04-03', 'NA', '0001-1-1'], 'date', ['2021-04-03', null, '0001-01-01']],
    [['12/25/2021', '1/2/2021'], 'date', ['2021-12-25', '2021-01-02']],
    [['25.12.2021'], 'date', ['2021-12-25']],
    [['01/01/2021'], 'date', ['2021-01-01']],
    [['2021/04/03'], 'date', ['2021-04-03']],
    [['3 Apr 2021', '1 September 2021'], 'date', ['2021-04-03', '2021-09-01']],
    [['April 3, 2021'], 'date', ['2021-04-03']],
    [['03APR2021'], 'date', ['2021-04-03']],
    [['2021-04-03', '2021-04-03 09:30:00.25'], 'timestamp', ['2021-04-03T00:00:00', '2021-04-03T09:30:00.25']],
    [
      ['2021-04-03T01:00:00+02:00', '9999-12-31T23:59:59.999999Z'],
      'timestamp',
      ['2021-04-02T23:00:00', '9999-12-31T23:59:59.999999'],
    ],
    [['12/25/2021 12:05 AM', '1/2/2021 1:05:09 pm'], 'timestamp', ['2021-12-25T00:05:00', '2021-01-02T13:05:09']],
  ])('%j', async (spellings, type, values) => expect(await column(spellings)).toMatchObject({ type, values }));

  test.each([[['1,5']], [['1,234,567']], [['25/12/2021']], [['1', 'NA']], [['2021-04-03T01:00:00+02']]])(
    '%j has a notice with the flag that keeps the text',
    async (spellings) => expect((await column(spellings)).notices).toContain('--type v=text'),
  );
});

describe('kept as text', () => {
  test.each([
    [['1', '007'], 'leading zero'],
    [['00.5'], 'leading zero'],
    [['9223372036854775808'], 'digits'],
    [['9007199254740993', '0.5'], 'digits'],
    [['0.12345678901234567890123'], 'digits'],
    [['1e999'], 'No type can hold it'],
    [['1e-999'], 'digits'],
    [['2310009E13'], '--type v=real'],
    [['+4420794600', '+12025550123'], 'plus sign'],
    [['1,234', '2,500'], '--decimal-comma'],
    [['555 123 456', '555 987 654'], '--type v=integer'],
    [['1,5', '2.5'], 'decimal marks'],
    [['03/04/2021'], '--date-format'],
    [['25/12/21'], '--date-format'],
    [['25/12/2021', '12/25/2021'], '--date-format'],
    [['2021-04-03', '2021-02-30'], 'line 3'],
    [['2021-04-03T00:00:00.123456789'], '--type v=timestamp'],
    [['NA', 'NULL', ''], null],
    [['true', 'NA'], null],
    [['yes', 'no'], null],
    [['Nan', 'INF'], null],
    [['0x10', '1_000', '1e', '-', '.'], null],
    [['192.168.100.200'], null],
    [['1.2.10', '3.4.11'], null],
    [['12345-1-2'], null],
    [['5%', '$5', '(5)'], 'not a plain number'],
    [['1', '2', '3', '#DIV/0!'], /line 5.*--null/],
    [[' 1'], null],
  ])('%j', async (spellings, notice) => {
    const { type, values, notices } = await column(spellings);
    expect([type, values]).toEqual(['text', spellings]);
    expect(notices).toMatch(notice ?? /^$/);
  });

  test('1.234 is in doubt where the file suggests decimal commas', async () => {
    expect(await read('a;b\nx;1.234\n')).toMatchObject({
      rows: [['x', '1.234']],
      notices: expect.stringContaining('--decimal-comma'),
    });
    expect((await read('a;b\n0.5;1.234\n')).rows).toEqual([[0.5, 1.234]]);
  });
});

describe('flags', () => {
  const as = (type, spellings, options) =>
    column(spellings, { type: { V: type }, ...options }).then(({ values }) => values);

  test('--null may be a number', async () => {
    expect((await column(['1', '-999'], { null: '-999' })).values).toEqual([1, null]);
  });

  test('--decimal-comma', async () => {
    expect((await column(['1,234', '1.234'], { decimalComma: true })).values).toEqual([1.234, 1234]);
    expect(await column(['1.5'], { decimalComma: true })).toMatchObject({
      type: 'text',
      notices: expect.stringContaining('1.5'),
    });
  });

  test.each([
    ['%m/%d/%Y', '03/04/2021', '2021-03-04'],
    ['%d/%m/%y', '03/04/70', '1970-04-03'],
    ['%d/%m/%Y', '03/04/2021 10:30', '2021-04-03T10:30:00'],
    ['%Y%m%d', '20210403', '2021-04-03'],
    ['%Y-%j', '2020-366', '2020-12-31'],
    ['%b %Y', 'Apr 2021', '2021-04-01'],
    ['%d/%b/%Y:%T %z', '10/Oct/2000:13:55:36 -0700', '2000-10-10T20:55:36'],
    ['%F %I.%M %p (%f)', '2021-04-03 01.02 PM (5)', '2021-04-03T13:02:00.5'],
  ])('--date-format %s', async (dateFormat, spelling, value) => {
    expect(await column([spelling], { dateFormat })).toMatchObject({
      values: [value],
      notices: expect.not.stringContaining('--date-format'),
    });
  });

  test('a value that misses --date-format is named', async () => {
    const { type, notices } = await column(['03/04/2021', 'soon'], { dateFormat: '%d/%m/%Y' });
    expect([type, notices]).toEqual(['text', expect.stringMatching(/line 3: "soon"/)]);
  });

  test('--type', async () => {
    expect(await as('text', ['1', 'NA', ''])).toEqual(['1', 'NA', '']);
    expect(await as('integer', ['007', '+1', '3.0', '1e3', '1,234', 'NA'])).toEqual([7, 1, 3, 1000, 1234, null]);
    expect(await as('real', ['NaN', '100000000000000000001'])).toEqual([Number.NaN, 1e20]);
    expect(await as('real', ['1,5'])).toEqual([1.5]);
    expect(await as('boolean', ['Y', '0', 't', 'NA'])).toEqual([true, false, true, null]);
    expect(await as('date', ['-0044-03-15', '12345-01-02', '2021-04-03 00:00:00'])).toEqual([
      '-0044-03-15',
      '12345-01-02',
      '2021-04-03',
    ]);
    expect(await as('timestamp', ['2021-04-03'])).toEqual(['2021-04-03T00:00:00']);
    expect((await read('a,b\n', { type: { a: 'date', b: 'real' } })).types).toEqual(['date', 'real']);
  });

  test.each([
    ['integer', ['1', '1.5']],
    ['integer', ['1', '1.234']],
    ['integer', ['1', '9223372036854775808']],
    ['real', ['1', '1e999']],
    ['boolean', ['1', '2']],
    ['date', ['2021-04-03', '2021-04-03 10:00']],
    ['date', ['01/01/2021', '03/04/2021']],
  ])('--type %s refuses %j', async (type, spellings) => {
    expect(await refusal(as(type, spellings))).toMatch(
      new RegExp(`^BAD_VALUE: data.csv, line 3: column "v".*"${spellings[1]}"`),
    );
  });

  test('--type names a column', async () => {
    expect(await refusal(read('price\n1\n', { type: { prise: 'real' } }))).toMatch(
      /^UNKNOWN_COLUMN.*Did you mean "price"/,
    );
  });
});

test('the last row decides the type', async () => {
  // Long mode passes the 2^24 distinct values at which a Map stops.
  const rows = long ? 17_000_000 : 50_000;
  async function* lines() {
    yield 'a,b,c\n';
    for (let from = 0; from < rows; from += 10_000) {
      yield Array.from({ length: 10_000 }, (_, i) => `${from + i},${i},01/02/2021\n`).join('');
    }
    yield 'x,0.5,13/02/2021\n';
  }
  const { columns, content } = await readTable(lines());
  expect(columns.map(({ type }) => type)).toEqual(['text', 'real', 'date']);
  expect(content.columns.map(({ dictionary }) => dictionary.size)).toEqual([rows + 1, 10_001, 2]);
  expect(content.columns[0].codes[rows]).toBe(rows);
}, 600_000);

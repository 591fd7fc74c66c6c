import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { root, scratch } from '../support/scratch.js';
import { read, refusal } from './support.js';

const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
const path = join(scratch(), 'data.parquet');

async function written(query, settings = '') {
  await duckdb.run(`COPY (${query}) TO '${path}' (FORMAT parquet${settings})`);
  return readFileSync(path);
}

const parquet = (bytes, options) => read(bytes, { as: 'data', ...options });

test.each([
  ...['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4'].map((codec) => `COMPRESSION ${codec}`),
  'PARQUET_VERSION v2',
])('%s, in several row groups', async (setting) => {
  const query = `SELECT i * i AS i, (i / 4)::DOUBLE AS r, CASE WHEN i % 7 > 0 THEN 't' || i % 5 END AS few, 'é' || i AS many, i % 3 = 0 AS b FROM range(5000) t(i)`;
  const { rows, types } = await parquet(await written(query, `, ROW_GROUP_SIZE 2048, ${setting}`));
  expect(types).toEqual(['integer', 'real', 'text', 'text', 'boolean']);
  const expected = Array.from({ length: 5000 }, (_, i) => [
    i * i,
    i / 4,
    i % 7 > 0 ? `t${i % 5}` : null,
    `é${i}`,
    i % 3 === 0,
  ]);
  expect(JSON.stringify(rows)).toBe(JSON.stringify(expected));
});

test.each([
  ['(-128)::TINYINT', 'integer', -128],
  ['4294967295::UINTEGER', 'integer', 4294967295],
  ['(-9223372036854775808)::BIGINT', 'integer', -9223372036854775808n],
  ['9223372036854775807::UBIGINT', 'integer', 9223372036854775807n],
  ['18446744073709551615::UBIGINT', 'text', '18446744073709551615', 'stays text'],
  ['0.5::FLOAT', 'real', 0.5],
  ["'nan'::DOUBLE", 'real', Number.NaN],
  ['(-0.07)::DECIMAL(5,2)', 'real', -0.07],
  ['(-12.5)::DECIMAL(38,18)', 'real', -12.5],
  ['9007199254740993::DECIMAL(38,0)', 'integer', 9007199254740993n],
  ["'-1234567890123456.78'::DECIMAL(18,2)", 'text', '-1234567890123456.78', 'stays text'],
  ["DATE '1066-10-14'", 'date', '1066-10-14'],
  ["TIMESTAMP '9999-12-31 23:59:59.999999'", 'timestamp', '9999-12-31T23:59:59.999999'],
  ["'1969-12-31 23:59:59.001'::TIMESTAMP_MS", 'timestamp', '1969-12-31T23:59:59.001'],
  ["'2021-04-03 09:30:00.000001'::TIMESTAMP_NS", 'timestamp', '2021-04-03T09:30:00.000001'],
  ["'1969-04-03 09:30:00.000000001'::TIMESTAMP_NS", 'text', '1969-04-03T09:30:00.000000001', '--type v=timestamp'],
  ["TIME '09:30:00.5'", 'text', '09:30:00.5'],
  ["INTERVAL '1 month 2 days 3.5 seconds'", 'text', 'P1M2DT3.5S'],
  ["'00112233-4455-6677-8899-aabbccddeeff'::UUID", 'text', '00112233-4455-6677-8899-aabbccddeeff'],
  ["chr(65279) || '007'", 'text', '\ufeff007'],
  ["'2021-04-03'", 'text', '2021-04-03'],
  ["''", 'text', ''],
  ["'\\xFF\\x00'::BLOB", 'text', 'ff00', 'hexadecimal'],
  ['[9007199254740993, NULL]', 'text', '[9007199254740993,null]', 'nested'],
  ['[[1], [], NULL]', 'text', '[[1],[],null]', 'nested'],
  [
    "{d: 0.10::DECIMAL(4,2), l: [{t: DATE '2021-04-03'}, NULL]}",
    'text',
    '{"d":0.10,"l":[{"t":"2021-04-03"},null]}',
    'nested',
  ],
  ["MAP {'z': [1], '__proto__': NULL, '1': []}", 'text', '{"z":[1],"__proto__":null,"1":[]}', 'nested'],
  ["[MAP {1: 'a'}, MAP {}, NULL]", 'text', '[{"1":"a"},{},null]', 'nested'],
])('%s', async (expression, type, value, notice = /^$/) => {
  const table = await parquet(await written(`SELECT CASE WHEN i <> 1 THEN ${expression} END AS v FROM range(3) t(i)`));
  expect(table).toMatchObject({ types: [type], rows: [[value], [null], [value]] });
  expect(table.notices).toMatch(notice);
});

test('no rows, gzip, and the flags', async () => {
  expect(await parquet(await written("SELECT 1 AS a, DATE '2021-04-03' AS b WHERE false"))).toMatchObject({
    types: ['integer', 'date'],
    rows: [],
  });
  const bytes = await written("SELECT 1 AS a, '12' AS b, -999 AS c");
  expect((await parquet(gzipSync(bytes))).rows).toEqual([[1, '12', -999]]);
  const options = { columns: ['x', 'y', 'z'], type: { x: 'text', y: 'real' }, null: '-999' };
  expect(await parquet(bytes, options)).toMatchObject({ types: ['text', 'real', 'integer'], rows: [['1', 12, null]] });
  expect(await refusal(parquet(bytes, { type: { a: 'date' } }))).toMatch(/^BAD_VALUE: data, row 1/);
  expect(await refusal(parquet(bytes.subarray(0, -9)))).toMatch(/^BAD_INPUT.*cut short/);
});

test("PyArrow's INT96 timestamps, version 2 pages and checksums", async () => {
  const bytes = readFileSync(join(root, 'fixtures/inputs/int96-checksums.parquet'));
  expect((await parquet(bytes)).rows).toEqual([
    ['1500-01-02T03:04:05.000006', 'rope'],
    [null, 'ropes'],
    ['2021-04-03T00:00:00', null],
  ]);
  expect(await refusal(parquet(bytes.with(bytes.indexOf('rope'), 0x68)))).toMatch(/column "t".*checksum/);
});

test('a page header that ends early is refused', async () => {
  const bytes = readFileSync(join(root, 'fixtures/inputs/int96-checksums.parquet'));
  // In Thrift: the encoding, 2 bytes of definition levels, and none of repetition levels.
  const lengths = bytes.indexOf(Buffer.from('151015041500', 'hex'));
  expect(await refusal(parquet(bytes.with(lengths + 4, 0)))).toContain('impossible size');
});

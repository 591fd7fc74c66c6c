import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { decode, decodeMulti, ExtData } from '@msgpack/msgpack';
import { afterAll, expect, test } from 'vitest';
import { writeResult } from '../../formats/write/write-result.js';
import { toInteger } from '../../src/values/value.js';
import { DUCKDB_TYPES } from '../support/duckdb.js';
import { random, sorted } from '../support/model.js';
import { long, scratch } from '../support/scratch.js';
import { randomTable } from './random-table.js';
import { bytesOf, productOf, resultOf, upTo } from './results.js';

const directory = scratch();
const SEEDS = long ? 1000 : 25;
const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
const duckdb = await instance.connect();
afterAll(() => {
  duckdb.closeSync();
  instance.closeSync();
});

function engineValue(value) {
  const plain = value?.days ?? value?.micros ?? value;
  return typeof plain === 'bigint' ? toInteger(plain) : plain;
}

/** Text crosses as bytes, because the client's decoder would drop a leading U+FEFF. */
async function rowsIn(source, names, types) {
  const list = names.map((name, i) => (types[i] === 'text' ? `encode(${name})` : name));
  const rows = (await duckdb.runAndReadAll(`SELECT ${list} FROM ${source}`)).getRows();
  return sorted(
    rows.map((row) => row.map((value) => (value?.bytes ? Buffer.from(value.bytes).toString() : engineValue(value)))),
  );
}

async function ask(sql) {
  return (await duckdb.runAndReadAll(sql)).getRows().map((row) => row.map(engineValue));
}

const delimited = (delimiter) => (path, columns) =>
  `read_csv('${path}', columns = ${columns}, header = true, auto_detect = false, delim = '${delimiter}', ` +
  `new_line = '\\n', quote = '"', escape = '"', allow_quoted_nulls = false)`;

const SOURCES = {
  csv: delimited(','),
  tsv: delimited('\t'),
  jsonl: (path, columns) => `read_json('${path}', columns = ${columns}, format = 'newline_delimited')`,
  json: (path, columns) => `read_json('${path}', columns = ${columns}, format = 'array')`,
  parquet: (path) => `read_parquet('${path}')`,
};

test.each(Object.keys(SOURCES))('DuckDB reads %s to the same rows', async (format) => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const { names, types, rows } = randomTable(random(seed), { oddNames: false });
    const path = join(directory, `${seed}.${format}${seed % 10 === 9 && format !== 'parquet' ? '.gz' : ''}`);
    await writeResult(resultOf(names, rows, types), path);
    const columns = `{${names.map((name, i) => `${name}: '${DUCKDB_TYPES[types[i]]}'`)}}`;
    expect(await rowsIn(SOURCES[format](path, columns), names, types), `seed ${seed}`).toEqual(sorted(rows));
  }
});

test.each(['csv', 'jsonl', 'parquet'])('DuckDB finds the types in %s by itself', async (format) => {
  const types = Object.keys(DUCKDB_TYPES);
  const path = join(directory, `types.${format}`);
  await writeResult(resultOf(types, [[1, 2, 'x', true, 18_720, 1_617_442_200_000_000]], types), path);
  const described = await ask(`DESCRIBE FROM '${path}'`);
  expect(described.map(([name, type]) => [name, type])).toEqual(Object.entries(DUCKDB_TYPES));
});

test('Parquet parts of several row groups are one table, with true bounds', async () => {
  const result = productOf({ a: upTo(600), b: [...upTo(999).map((i) => `text ${i}`), null], c: [true, true] });
  for (const part of [1, 2]) await writeResult(result, join(directory, `part-${part}.parquet`), { part: `${part}/2` });
  const parts = `'${directory}/part-*.parquet'`;
  expect(await ask(`SELECT count(*), count(b), count(DISTINCT b), sum(a), bool_and(c) FROM ${parts}`)).toEqual([
    [1_200_000, 1_198_800, 999, 2000 * ((599 * 600) / 2), true],
  ]);
  const bounds = `SELECT stats_min_value, stats_max_value FROM parquet_metadata(${parts}) WHERE path_in_schema = 'a'`;
  expect(await ask(`${bounds} ORDER BY file_name, row_group_id`)).toEqual([
    ['0', '262'],
    ['262', '299'],
    ['300', '562'],
    ['562', '599'],
  ]);
});

test("Parquet's bounds never make DuckDB skip a row", async () => {
  const texts = ['a'.repeat(40), `${'é'.repeat(40)}z`];
  const path = join(directory, 'bounds.parquet');
  await writeResult(
    resultOf(
      ['r', 't'],
      [
        [1, texts[0]],
        [NaN, texts[1]],
      ],
      ['real', 'text'],
    ),
    path,
  );
  for (const condition of ["r = 'NaN'::DOUBLE", 'r > 5', ...texts.map((text) => `t = '${text}'`)]) {
    expect(await ask(`SELECT count(*) FROM '${path}' WHERE ${condition}`), condition).toEqual([[1]]);
  }
});

test('a row group of long values ends early', async () => {
  const rows = upTo(20).map((i) => [`${i}`.padEnd(2 ** 20, 'x')]);
  const path = join(directory, 'long.parquet');
  await writeResult(resultOf(['t'], rows), path);
  expect(await ask(`SELECT row_group_num_rows FROM parquet_metadata('${path}')`)).toEqual([[16], [4]]);
  expect(await ask(`SELECT count(DISTINCT t), sum(length(t)) FROM '${path}'`)).toEqual([[20, 20 * 2 ** 20]]);
});

test('another MessagePack library reads msgpack-rows', async () => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const { names, types, rows } = randomTable(random(seed), { oddNames: false });
    const result = resultOf(names, rows, types);
    const bytes = await bytesOf(result, { format: 'msgpack-rows' });
    const read = [...decodeMulti(bytes, { useBigInt64: true, rawStrings: true })].map((row) =>
      Object.entries(row).map(([name, value]) => [
        name,
        value instanceof Uint8Array ? Buffer.from(value).toString() : engineValue(value),
      ]),
    );
    expect(read, `seed ${seed}`).toEqual([...result].map(Object.entries));
  }
});

test('msgpack-rows keeps bytes that would spell a NaN', async () => {
  const result = productOf({ a: upTo(16).map((i) => 'x'.repeat(i)), n: [0x7ff0000000000001n, -0x0f81, 0x1f07f] });
  const read = [...decodeMulti(await bytesOf(result, { format: 'msgpack-rows' }), { useBigInt64: true })];
  expect(read.map(({ a, n }) => [a, engineValue(n)])).toEqual([...result.tuples()].map((row) => row.map(engineValue)));
});

test('msgpack-rows tells reals from integers, and holds wide rows', async () => {
  const typed = resultOf(['r', 'i'], [[1, 2 ** 32]], ['real', 'integer']);
  expect((await bytesOf(typed, { format: 'msgpack-rows' })).toString('hex')).toMatch(
    /^82a172cb3ff0000000000000a169(cf|d3)0000000100000000$/,
  );
  const wide = resultOf(
    upTo(300).map((i) => `c${i}`),
    [upTo(300)],
  );
  expect([...decodeMulti(await bytesOf(wide, { format: 'msgpack-rows' }))]).toEqual([...wide]);
});

test('another MessagePack library reads msgpack, in the layout that the manual gives', async () => {
  const hasExtension = (value) =>
    value instanceof ExtData ||
    (typeof value === 'object' &&
      value !== null &&
      !ArrayBuffer.isView(value) &&
      Object.values(value).some(hasExtension));
  for (let seed = 0; seed < SEEDS; seed++) {
    const { names, types, rows } = randomTable(random(seed), { oddNames: false });
    const bytes = await bytesOf(resultOf(names, rows, types), { format: 'msgpack' });
    const file = decode(bytes);
    expect(file).toEqual([
      'factorised-db',
      1,
      { sql: null, schema: expect.anything() },
      expect.any(Array),
      crc32(bytes.subarray(0, -5)),
    ]);
    for (const name of names) expect(JSON.stringify(file[2].schema)).toContain(`"${name}"`);
    expect(hasExtension(file)).toBe(false);
  }
});

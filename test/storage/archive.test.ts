import { crc32 } from 'node:zlib';
import { decode, encode } from '@msgpack/msgpack';
import { expect, test } from 'vitest';
import { withMemoryLimit } from '../../src/errors/memory-budget.js';
import { decodeArchive, encodeArchive, isArchive } from '../../src/storage/archive.js';
import { contentsOf, namedTable, randomFactorisation } from './samples.js';

const archiveOf = (named, sql = null) => Buffer.concat([...encodeArchive(named, sql)]);
const small = archiveOf(
  namedTable(
    ['a', 'b'],
    [
      [1, 'x'],
      [1, 'x'],
      [2, null],
    ],
  ),
  'SELECT 1',
);

function resealed(bytes) {
  const copy = Buffer.from(bytes);
  copy.writeUInt32BE(crc32(copy.subarray(0, -5)), copy.length - 4);
  return copy;
}

function failureOf(bytes) {
  try {
    return decodeArchive(bytes, 'x.msgpack');
  } catch (error) {
    return `${error.code}: ${error.message}`;
  }
}

test('an export is restored exactly, and exports to the same bytes', () => {
  for (let seed = 0; seed < 10; seed++) {
    const named = randomFactorisation(seed);
    const bytes = archiveOf(named, `SELECT ${seed}`);
    const restored = decodeArchive(bytes);
    expect([contentsOf(restored), restored.sql]).toEqual([contentsOf(named), `SELECT ${seed}`]);
    expect(archiveOf(restored, restored.sql).equals(bytes)).toBe(true);
  }
});

test('odd names are kept', () => {
  const names = ['__proto__', `\ufeff${'long '.repeat(30)}`, '../x', '😀'];
  const { columns, sql } = decodeArchive(archiveOf(namedTable(names, [[1, 2, 3, 4]]), names[1]));
  expect([columns.map(({ name }) => name), sql]).toEqual([names, names[1]]);
});

test('it is one document that another MessagePack library reads', () => {
  const [name, version, { sql, schema }, records, checksum] = decode(small);
  expect([name, version, sql, checksum]).toEqual(['factorised-db', 1, 'SELECT 1', crc32(small.subarray(0, -5))]);
  expect(schema).toMatchObject({
    columns: [
      ['a', 'integer'],
      ['b', 'text'],
    ],
    nodes: [
      [null, [0]],
      [0, [1]],
      [1, [2]],
    ],
  });
  expect(records[0][0]).toMatchObject({ empty: false, nodes: [{ runs: 1 }, { linked: false }, {}] });
});

test('every changed, cut or missing byte is found, and the file is still taken for an export', () => {
  for (let at = 0; at < small.length; at++) {
    const missing = Buffer.concat([small.subarray(0, at), small.subarray(at + 1)]);
    for (const bytes of [small.with(at, small[at] ^ 1), missing, small.subarray(0, at || 1)]) {
      expect(isArchive(bytes.subarray(0, 16))).toBe(true);
      expect(failureOf(bytes)).toMatch(/^BAD_INPUT: The msgpack export x.msgpack is damaged/);
    }
  }
});

test('other files are not taken for exports', () => {
  const others = ['', 'a', 'a,factorised-db\n1,2', 'factorised-db,b\n1,2', 'PAR1'].map((text) => Buffer.from(text));
  expect([...others, encode({ 'factorised-db': 1 }), encode([1, 2, 3, 4, 5])].filter(isArchive)).toEqual([]);
});

test('a newer version is refused as such', () => {
  expect(failureOf(resealed(small.with(15, 2)))).toMatch(/^STORE_TOO_NEW: .* version 2/);
});

test('a small file that unpacks past the memory budget is refused', () => {
  const bytes = archiveOf(
    namedTable(
      ['a'],
      Array.from({ length: 200_000 }, (_, i) => [i]),
    ),
  );
  expect(bytes.length).toBeLessThan(5000);
  expect(withMemoryLimit(1e6, () => failureOf(bytes))).toMatch(/^OUT_OF_MEMORY/);
});

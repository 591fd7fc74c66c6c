import { Packr } from 'msgpackr';
import type { Rows } from '../../src/factorisation/rows.js';
import { publicValue } from '../../src/values/display.js';
import type { Column, Value } from '../../src/values/value.js';
import type { CellEncoder } from './cell-cache.js';
import type { Chunk } from './encoder.js';
import { encodeFlatRows } from './flat-rows.js';
import { tooLarge } from './too-large.js';

const packr = new Packr({ useRecords: false });

/** Keys and values are packed one by one, so a column may have any name, `__proto__` included. */
export function encodeMsgpackRows(rows: Rows): Iterable<Chunk> {
  const cells = rows.columns.map((column, i): CellEncoder => {
    const key = Buffer.concat([...(i === 0 ? [mapHeader(rows.columns.length)] : []), packr.pack(column.name)]);
    return (value) => Buffer.concat([key, packValue(value, column)]);
  });
  return encodeFlatRows(rows, { cells });
}

function mapHeader(entries: number): Uint8Array {
  return entries < 16 ? Uint8Array.of(0x80 | entries) : Uint8Array.of(0xde, entries >> 8, entries & 0xff);
}

function packValue(value: Value, column: Column): Uint8Array {
  if (value !== null && column.type === 'real') return packReal(value as number);
  if (value === null || column.type !== 'integer') return packr.pack(publicValue(value, column.type));
  const integer = value as number | bigint;
  if (integer < -(2n ** 63n) || integer >= 2n ** 64n) throw tooLarge('msgpack-rows', column, integer, 64);
  // msgpackr would write a larger `number` as a float.
  return packr.pack(integer >= -(2 ** 31) && integer < 2 ** 32 ? integer : BigInt(integer));
}

/** msgpackr would write a whole real as an integer. */
function packReal(real: number): Uint8Array {
  const packed = Buffer.allocUnsafe(9);
  packed[0] = 0xcb;
  packed.writeDoubleBE(real, 1);
  return packed;
}

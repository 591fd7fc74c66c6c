import type { SchemaElement } from 'hyparquet';
import { parseFloat16 } from 'hyparquet/src/convert.js';
import { valueText } from '../../../src/values/display.js';
import { type ColumnType, fits64Bits, toInteger } from '../../../src/values/value.js';
import { nanosecondText } from '../columns/nanoseconds.js';

/** A value as its physical type holds it. */
export type Physical = boolean | number | bigint | Uint8Array;

/** How the values of a Parquet type become ours. */
export interface LeafType {
  readonly type: ColumnType;
  /** Null if `type` cannot hold the value exactly. Absent for text. */
  readonly number?: (value: Physical) => number | bigint | null;
  /** Loses nothing. Absent for bytes, which are text as they stand if they are UTF-8. */
  readonly text?: (value: Physical) => string;
}

const NANOS_PER = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };
const JULIAN_EPOCH = 2_440_588n;

export function leafType(element: SchemaElement): LeafType {
  const { type, converted_type: converted, logical_type: logical } = element;
  const annotation = logical?.type ?? converted;
  if (logical?.type === 'DECIMAL') return decimal(logical.scale);
  if (converted === 'DECIMAL') return decimal(element.scale ?? 0);
  if (annotation === 'DATE') return exact('date', Number);
  if (logical?.type === 'TIMESTAMP') return timestamp((value) => whole(value) * NANOS_PER[logical.unit]);
  if (logical?.type === 'TIME') return time(NANOS_PER[logical.unit]);
  const unit = converted?.endsWith('MILLIS') ? NANOS_PER.MILLIS : NANOS_PER.MICROS;
  if (converted?.startsWith('TIMESTAMP_')) return timestamp((value) => whole(value) * unit);
  if (converted?.startsWith('TIME_')) return time(unit);
  if (type === 'INT96') {
    return timestamp(
      (value) => ((whole(value) >> 64n) - JULIAN_EPOCH) * 86_400_000_000_000n + BigInt.asUintN(64, whole(value)),
    );
  }
  if (annotation === 'UUID')
    return { type: 'text', text: (value) => hex(value).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-') };
  if (annotation === 'FLOAT16') return exact('real', (value) => Number(parseFloat16(value as Uint8Array)));
  if (converted === 'INTERVAL') return { type: 'text', text: interval };
  const unsigned = logical?.type === 'INTEGER' ? !logical.isSigned : converted?.startsWith('UINT_');
  if (type === 'INT32') return exact('integer', unsigned ? (value) => Number(value) >>> 0 : Number);
  if (type === 'INT64') return integer(unsigned ? (value) => BigInt.asUintN(64, whole(value)) : whole);
  if (type === 'FLOAT' || type === 'DOUBLE') return exact('real', Number);
  return type === 'BOOLEAN' ? { type: 'boolean', number: Number, text: String } : { type: 'text' };
}

export function bufferOf(value: Physical): Buffer {
  const bytes = value as Uint8Array;
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function hex(value: Physical): string {
  return bufferOf(value).toString('hex');
}

function exact(type: ColumnType, number: (value: Physical) => number): LeafType {
  return { type, number, text: (value) => valueText(number(value), type) };
}

/** Bytes are big-endian two's complement. */
function whole(value: Physical): bigint {
  return typeof value === 'object' ? BigInt.asIntN(8 * value.length, BigInt(`0x0${hex(value)}`)) : BigInt(value);
}

function narrowed(value: bigint): number | bigint | null {
  const near = Number(value);
  return Number.isSafeInteger(near) ? near : fits64Bits(value) ? toInteger(value) : null;
}

function integer(read: (value: Physical) => bigint): LeafType {
  return { type: 'integer', number: (value) => narrowed(read(value)), text: (value) => String(read(value)) };
}

function decimal(scale: number): LeafType {
  if (scale === 0) return integer(whole);
  if (!(scale > 0 && scale <= 300)) throw new Error(`a decimal has the scale ${scale}`);
  const text = (value: Physical): string => {
    const unscaled = whole(value);
    const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
    return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  };
  const power = Number(`1e${scale}`);
  const number = (value: Physical): number | null => {
    // Both sides of this division are exact, and 15 digits always survive in a double.
    if (typeof value !== 'object' && scale <= 22 && Math.abs(Number(value)) < 1e15) return Number(value) / power;
    const spelt = text(value);
    const digitsOf = (plain: string): string => plain.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
    return digitsOf(spelt) === digitsOf(String(Number(spelt))) ? Number(spelt) : null;
  };
  return { type: 'real', number, text };
}

function timestamp(nanosOf: (value: Physical) => bigint): LeafType {
  const number = (value: Physical): number | bigint | null => {
    const nanos = nanosOf(value);
    return nanos % 1000n === 0n ? narrowed(nanos / 1000n) : null;
  };
  return { type: 'timestamp', number, text: (value) => nanosecondText(nanosOf(value)) };
}

function time(nanosPerUnit: bigint): LeafType {
  const text = (value: Physical): string => {
    const [day, clock] = nanosecondText(whole(value) * nanosPerUnit).split('T');
    return day === '1970-01-02' ? clock.replace(/^00/, '24') : clock;
  };
  return { type: 'text', text };
}

/** As an ISO 8601 duration. */
function interval(value: Physical): string {
  const bytes = bufferOf(value);
  return `P${bytes.readUInt32LE(0)}M${bytes.readUInt32LE(4)}DT${bytes.readUInt32LE(8) / 1000}S`;
}

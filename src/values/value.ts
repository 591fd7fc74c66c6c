export const TYPES = ['integer', 'real', 'text', 'boolean', 'date', 'timestamp'] as const;
export type ColumnType = (typeof TYPES)[number];

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
}

/**
 * A value inside the engine. Its type is known from its column or expression.
 *
 * - integer: a number if it is a safe integer, else a bigint. So `===` is equality.
 * - real: a number, never -0. NaN equals itself and sorts after every other real.
 * - date: days since 1970-01-01.
 * - timestamp: microseconds since 1970-01-01 00:00:00, held as an integer is.
 * - text: a well-formed string.
 */
export type Value = null | boolean | number | bigint | string;

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** The one form in which the engine holds this integer. */
export function toInteger(value: bigint): number | bigint {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

export function lesser(a: bigint, b: bigint): bigint {
  return a - b < 0n ? a : b;
}

export function fits64Bits(value: number | bigint): boolean {
  return typeof value === 'number' || BigInt.asIntN(64, value) === value;
}

/** The order of two values of one type: NULL last, text by code point. */
export function compareValues(a: Value, b: Value): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a === 'string') return compareText(a, b as string);
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return x < 0xd800 || y < 0xd800 ? x - y : surrogatesLast(x) - surrogatesLast(y);
  }
  return a.length - b.length;
}

function surrogatesLast(unit: number): number {
  return unit < 0xe000 ? unit + 0x10000 : unit;
}

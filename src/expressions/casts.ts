import { FdbError } from '../errors/fdb-error.js';
import { LIMITS } from '../errors/limits.js';
import {
  formatDate,
  formatTimestamp,
  parseDate,
  parseTimestamp,
  splitTimestamp,
  timestampOf,
} from '../values/calendar.js';
import { type ColumnType, toInteger, type Value } from '../values/value.js';
import { type Integer, powerOfTen, roundDivide } from './integers.js';
import { literalText } from './text.js';

/** Gives null for a value that has no counterpart in the other type. */
export type Conversion = (value: NonNullable<Value>) => Value;

/** How to convert between two types, or undefined if no value can be. */
export function conversion(from: ColumnType, to: ColumnType): Conversion | undefined {
  return from === to ? (value) => value : (CONVERSIONS[from][to] as Conversion | undefined);
}

export function failedCast(value: Value, from: ColumnType, to: ColumnType): FdbError {
  const shown = typeof value === 'string' && value.length > 60 ? `${value.slice(0, 60)}…` : value;
  return new FdbError(
    'BAD_VALUE',
    `Cannot convert ${literalText(shown, from)} to ${to}. Use TRY_CAST to get NULL for such values.`,
  );
}

/** Reads a number exactly, as `digits / 10 ** scale` with a scale of zero or more. Null if it is not one. */
export function parseDecimal(text: string): { digits: bigint; scale: number } | null {
  if (text.length > LONGEST_NUMBER) return null;
  const bare = bareNumber(text);
  if (/^-?0(x[\da-f]+|o[0-7]+|b[01]+)$/i.test(bare)) {
    return { digits: bare.startsWith('-') ? -BigInt(bare.slice(1)) : BigInt(bare), scale: 0 };
  }
  const parts = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(bare);
  if (parts === null) return null;
  const [, sign, whole, fraction = '', exponent = '0'] = parts;
  const digits = BigInt(sign + whole + fraction);
  const scale = fraction.length - Number(exponent);
  return scale < 0 ? { digits: digits * powerOfTen(-scale), scale: 0 } : { digits, scale };
}

export function parseReal(text: string): number | null {
  const bare = bareNumber(text);
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(bare)) return Number(bare) + 0;
  if (/^[+-]?inf(inity)?$/i.test(bare)) return bare.startsWith('-') ? -Infinity : Infinity;
  return /^[+-]?nan$/i.test(bare) ? Number.NaN : null;
}

const LONGEST_NUMBER = LIMITS.integerBits / 4;

function bareNumber(text: string): string {
  return text.trim().replace(/(?<=[\da-f])_(?=[\da-f])/gi, '');
}

function parseInteger(text: string): Integer | null {
  if (/^-?\d{1,15}$/.test(text)) return Number(text) + 0;
  const decimal = parseDecimal(text);
  return decimal && toInteger(roundDivide(decimal.digits, powerOfTen(decimal.scale)));
}

function parseBoolean(text: string): boolean | null {
  if (/^(t|true|y|yes|1)$/i.test(text)) return true;
  return /^(f|false|n|no|0)$/i.test(text) ? false : null;
}

/** An ISO date or timestamp, also with slashes. A zone moves it to UTC, as on import. Digits past 1 µs are cut. */
function parseMoment(text: string): Integer | null {
  return parseTimestamp(
    text
      .trim()
      .replace(/^(\d+)\/(\d+)\//, '$1-$2-')
      .replace(/(?<=\.\d{6})\d+/, '')
      .replace(/ UTC$/, 'Z'),
  );
}

/** The day as written, whatever time and zone follow it. */
function parseDay(text: string): number | null {
  return parseMoment(text) === null ? null : parseDate(text.trim().split(/[T ]/)[0].replaceAll('/', '-'));
}

function roundHalfToEven(value: number): Integer | null {
  if (!Number.isFinite(value)) return null;
  const rounded = Math.round(value);
  if (!Number.isSafeInteger(rounded)) return BigInt(rounded);
  return rounded - (rounded - value === 0.5 && rounded % 2 !== 0 ? 1 : 0) + 0;
}

/** The shortest text that reads back the same, spelt as DuckDB spells it. */
function realText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : `${value < 0 ? '-' : ''}inf`;
  const size = Math.abs(value);
  if (size >= 1e16 || (size < 1e-4 && size > 0)) return value.toExponential().replace(/(?<=e[+-])(?=\d$)/, '0');
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

const CONVERSIONS: Record<ColumnType, Partial<Record<ColumnType, (value: never) => Value>>> = {
  integer: { real: Number, text: String, boolean: (value: Integer) => value !== 0 },
  real: { integer: roundHalfToEven, text: realText, boolean: (value: number) => value !== 0 },
  boolean: { integer: Number, real: Number, text: String },
  text: {
    integer: parseInteger,
    real: parseReal,
    boolean: parseBoolean,
    date: parseDay,
    timestamp: parseMoment,
  },
  date: { text: formatDate, timestamp: (days: number) => timestampOf(days, 0) },
  timestamp: {
    text: (micros: Integer) => formatTimestamp(micros, ' '),
    date: (micros: Integer) => splitTimestamp(micros).days,
  },
};

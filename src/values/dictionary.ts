import { type ColumnType, compareValues, toInteger, type Value } from './value.js';

/**
 * The distinct values of a column in ascending order, so that codes compare as their values do.
 * Codes 0 to `size - 1` are values. Code `size` is NULL in every dictionary, and so sorts last.
 */
export type Dictionary = NumberDictionary | BigintDictionary | TextDictionary;

/** Reals, dates, booleans (0 and 1), and integers and timestamps that are all safe integers. */
export interface NumberDictionary {
  readonly kind: 'numbers';
  readonly type: ColumnType;
  readonly size: number;
  readonly numbers: Float64Array;
}

/** Integers or timestamps, of any size. */
export interface BigintDictionary {
  readonly kind: 'bigints';
  readonly type: ColumnType;
  readonly size: number;
  readonly bigints: readonly bigint[];
}

/** Value `code` is the UTF-8 from `offsets[code]` to `offsets[code + 1]`. */
export interface TextDictionary {
  readonly kind: 'text';
  readonly type: 'text';
  readonly size: number;
  readonly bytes: Buffer;
  readonly offsets: Int32Array;
}

/** A flat column: one code for each row. */
export interface EncodedColumn {
  readonly dictionary: Dictionary;
  readonly codes: Int32Array;
}

export function numberDictionary(type: ColumnType, numbers: Float64Array): NumberDictionary {
  return { kind: 'numbers', type, size: numbers.length, numbers };
}

export function bigintDictionary(type: ColumnType, bigints: readonly bigint[]): BigintDictionary {
  return { kind: 'bigints', type, size: bigints.length, bigints };
}

export function textDictionary(bytes: Buffer, offsets: Int32Array): TextDictionary {
  return { kind: 'text', type: 'text', size: offsets.length - 1, bytes, offsets };
}

export function emptyDictionary(type: ColumnType): Dictionary {
  if (type === 'text') return textDictionary(Buffer.alloc(0), new Int32Array(1));
  return numberDictionary(type, new Float64Array(0));
}

/** Code 0 is false, 1 is true and 2 is NULL. */
export const BOOLEANS: Dictionary = numberDictionary('boolean', Float64Array.of(0, 1));

export function valueAt(dictionary: Dictionary, code: number): Value {
  if (code === dictionary.size) return null;
  switch (dictionary.kind) {
    case 'numbers':
      return dictionary.type === 'boolean' ? dictionary.numbers[code] === 1 : dictionary.numbers[code];
    case 'bigints':
      return toInteger(dictionary.bigints[code]);
    case 'text':
      return dictionary.bytes.toString('utf8', dictionary.offsets[code], dictionary.offsets[code + 1]);
  }
}

/** The codes from `from` up to `to` hold `value`: one code or none. Smaller values lie before `from`. */
export function codesOf(dictionary: Dictionary, value: NonNullable<Value>): { from: number; to: number } {
  let from = 0;
  for (let end = dictionary.size; from < end; ) {
    const middle = (from + end) >>> 1;
    if (compareValues(valueAt(dictionary, middle), value) < 0) from = middle + 1;
    else end = middle;
  }
  return { from, to: compareValues(valueAt(dictionary, from), value) === 0 ? from + 1 : from };
}

/** The dictionary of just these codes, which must ascend and not include NULL. */
export function subDictionary(dictionary: Dictionary, codes: Int32Array): Dictionary {
  if (codes.length === dictionary.size) return dictionary;
  if (dictionary.kind === 'text') return subText(dictionary, codes);
  if (dictionary.kind === 'bigints') {
    return bigintDictionary(
      dictionary.type,
      Array.from(codes, (code) => dictionary.bigints[code]),
    );
  }
  const numbers = new Float64Array(codes.length);
  for (let i = 0; i < codes.length; i++) numbers[i] = dictionary.numbers[codes[i]];
  return numberDictionary(dictionary.type, numbers);
}

function subText({ bytes, offsets }: TextDictionary, codes: Int32Array): TextDictionary {
  const starts = new Int32Array(codes.length + 1);
  for (let i = 0; i < codes.length; i++) starts[i + 1] = starts[i] + offsets[codes[i] + 1] - offsets[codes[i]];
  const kept = Buffer.allocUnsafe(starts[codes.length]);
  for (let i = 0, to = 0; i < codes.length; i++) {
    for (let from = offsets[codes[i]], end = offsets[codes[i] + 1]; from < end; ) kept[to++] = bytes[from++];
  }
  return textDictionary(kept, starts);
}

/** The same column over a dictionary of only the values that it uses. */
export function dropUnusedValues(column: EncodedColumn): EncodedColumn {
  const { dictionary, codes } = column;
  const renumbered = new Int32Array(dictionary.size + 1);
  for (let row = 0; row < codes.length; row++) renumbered[codes[row]] = 1;
  const used = new Int32Array(Math.min(dictionary.size, codes.length));
  let size = 0;
  for (let code = 0; code < dictionary.size; code++) {
    if (renumbered[code] === 0) continue;
    renumbered[code] = size;
    used[size++] = code;
  }
  if (size === dictionary.size) return column;
  renumbered[dictionary.size] = size;
  const recoded = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) recoded[row] = renumbered[codes[row]];
  return { dictionary: subDictionary(dictionary, used.subarray(0, size)), codes: recoded };
}

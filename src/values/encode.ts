import { FdbError } from '../errors/fdb-error.js';
import { LIMITS } from '../errors/limits.js';
import {
  bigintDictionary,
  type Dictionary,
  type EncodedColumn,
  numberDictionary,
  textDictionary,
} from './dictionary.js';
import { type ColumnType, compareText, compareValues, type Value } from './value.js';

/** Encodes values of one type, in any order and with repeats, as codes into a new dictionary. */
export function encodeValues(type: ColumnType, values: readonly Value[]): EncodedColumn {
  if (type === 'text' || values.some((value) => typeof value === 'bigint')) return encodeBySorting(type, values);
  const numbers = new Float64Array(values.length);
  const nulls = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++) {
    if (values[row] === null) nulls[row] = 1;
    else numbers[row] = Number(values[row]);
  }
  return encodeNumbers(type, numbers, nulls);
}

/** As `encodeValues`, for what a double holds exactly. A row is NULL where `nulls` is not 0. */
export function encodeNumbers(type: ColumnType, numbers: Float64Array, nulls: Uint8Array | null): EncodedColumn {
  let least = Number.POSITIVE_INFINITY;
  let greatest = Number.NEGATIVE_INFINITY;
  for (let row = 0; row < numbers.length; row++) {
    if (nulls !== null && nulls[row] !== 0) continue;
    if (numbers[row] < least) least = numbers[row];
    if (numbers[row] > greatest) greatest = numbers[row];
  }
  const span = greatest - least + 1;
  const dense = type !== 'real' && span > 0 && span <= 4 * numbers.length + 64;
  return dense ? encodeDense(type, numbers, nulls, least, span) : encodeSparse(type, numbers, nulls);
}

function encodeDense(
  type: ColumnType,
  numbers: Float64Array,
  nulls: Uint8Array | null,
  least: number,
  span: number,
): EncodedColumn {
  const codeOf = new Int32Array(span);
  let size = 0;
  for (let row = 0; row < numbers.length; row++) {
    if ((nulls !== null && nulls[row] !== 0) || codeOf[numbers[row] - least] === 1) continue;
    codeOf[numbers[row] - least] = 1;
    size++;
  }
  const distinct = new Float64Array(size);
  for (let step = 0, code = 0; step < span; step++) {
    if (codeOf[step] === 0) continue;
    codeOf[step] = code;
    distinct[code++] = least + step;
  }
  const codes = new Int32Array(numbers.length);
  for (let row = 0; row < numbers.length; row++) {
    codes[row] = nulls !== null && nulls[row] !== 0 ? size : codeOf[numbers[row] - least];
  }
  return { dictionary: numberDictionary(type, distinct), codes };
}

function encodeSparse(type: ColumnType, numbers: Float64Array, nulls: Uint8Array | null): EncodedColumn {
  const sorted = new Float64Array(numbers.length);
  let filled = 0;
  // Adding 0 turns -0 into 0.
  for (let row = 0; row < numbers.length; row++)
    if (nulls === null || nulls[row] === 0) sorted[filled++] = numbers[row] + 0;
  sorted.subarray(0, filled).sort();
  let size = 0;
  for (let i = 0; i < filled; i++)
    if (size === 0 || !Object.is(sorted[i], sorted[size - 1])) sorted[size++] = sorted[i];
  const distinct = sorted.slice(0, size);
  const codes = new Int32Array(numbers.length);
  for (let row = 0; row < numbers.length; row++) {
    codes[row] = nulls !== null && nulls[row] !== 0 ? size : positionOf(distinct, numbers[row]);
  }
  return { dictionary: numberDictionary(type, distinct), codes };
}

/** `value` must be present. NaN fails every comparison, which leads it to the last place, where it sorts. */
function positionOf(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let high = sorted.length - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (value <= sorted[middle]) high = middle;
    else low = middle + 1;
  }
  return low;
}

function encodeBySorting(type: ColumnType, values: readonly Value[]): EncodedColumn {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (values[row] !== null) rows.push(row);
  if (type === 'text') rows.sort((a, b) => compareText(values[a] as string, values[b] as string));
  else rows.sort((a, b) => compareValues(values[a], values[b]));
  const distinct: Value[] = [];
  const codes = new Int32Array(values.length).fill(-1);
  for (const row of rows) {
    if (values[row] !== distinct[distinct.length - 1]) distinct.push(values[row]);
    codes[row] = distinct.length - 1;
  }
  for (let row = 0; row < codes.length; row++) if (codes[row] < 0) codes[row] = distinct.length;
  return { dictionary: dictionaryOf(type, distinct), codes };
}

/** The dictionary of values that already ascend, with no repeat and no NULL. */
export function dictionaryOf(type: ColumnType, values: readonly Value[]): Dictionary {
  if (type === 'text') return packTexts(values as readonly string[]);
  if (!values.some((value) => typeof value === 'bigint'))
    return numberDictionary(type, Float64Array.from(values, Number));
  return bigintDictionary(type, (values as readonly (number | bigint)[]).map(BigInt));
}

function packTexts(texts: readonly string[]): Dictionary {
  let length = 0;
  for (const text of texts) length += Buffer.byteLength(text);
  if (length > LIMITS.dictionaryBytes) {
    throw new FdbError(
      'LIMIT_EXCEEDED',
      'One column holds more than 2 GiB of distinct text, which is the limit. Split the table, or leave the column out.',
    );
  }
  const bytes = Buffer.allocUnsafe(length);
  const offsets = new Int32Array(texts.length + 1);
  for (let code = 0; code < texts.length; code++) {
    offsets[code + 1] = offsets[code] + bytes.write(texts[code], offsets[code]);
  }
  return textDictionary(bytes, offsets);
}

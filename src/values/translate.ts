import { type Dictionary, type EncodedColumn, type TextDictionary, valueAt } from './dictionary.js';
import { dictionaryOf } from './encode.js';
import { compareValues, type Value } from './value.js';

type CodeOrder = (left: number, right: number) => number;

/**
 * Where each value of `from` stands among the values of `to`, in one merge of the two: twice its code if `to`
 * has it, else an odd number between its neighbours'. Both dictionaries must have one type. NULL gets no place.
 */
export function placesAmong(from: Dictionary, to: Dictionary): Int32Array {
  const places = new Int32Array(from.size);
  if (from === to) {
    for (let code = 0; code < from.size; code++) places[code] = 2 * code;
    return places;
  }
  const order = codeOrder(from, to);
  let low = 0;
  for (let code = 0; code < from.size; code++) {
    // Gallop, then bisect: a small dictionary passes through a large one in logarithmic steps.
    let high = low;
    let last = -1;
    for (let step = 1; high < to.size; step *= 2) {
      last = order(code, high);
      if (last <= 0) break;
      low = high + 1;
      high += step;
    }
    high = Math.min(high, to.size);
    if (last === 0) low = high;
    while (low < high) {
      const middle = (low + high) >>> 1;
      last = order(code, middle);
      if (last > 0) low = middle + 1;
      else high = middle;
      if (last === 0) low = middle;
    }
    places[code] = last === 0 ? 2 * low++ : 2 * low - 1;
  }
  return places;
}

/** For each code of `from`, the code of its value in `to`, or -1. NULL joins with nothing, so it gets -1. */
export function translateCodes(from: Dictionary, to: Dictionary): Int32Array {
  const places = placesAmong(from, to);
  const codes = new Int32Array(from.size + 1);
  for (let code = 0; code < from.size; code++) codes[code] = places[code] & 1 ? -1 : places[code] >> 1;
  codes[from.size] = -1;
  return codes;
}

export interface MergedDictionaries {
  readonly dictionary: Dictionary;
  /** For each code of the first dictionary, NULL included, its code in the merged one. */
  readonly left: Int32Array;
  readonly right: Int32Array;
}

export function mergeDictionaries(a: Dictionary, b: Dictionary): MergedDictionaries {
  const order = codeOrder(a, b);
  const left = new Int32Array(a.size + 1);
  const right = new Int32Array(b.size + 1);
  let size = 0;
  for (let i = 0, j = 0; i < a.size || j < b.size; size++) {
    const first = i === a.size ? 1 : j === b.size ? -1 : a === b ? 0 : order(i, j);
    if (first <= 0) left[i++] = size;
    if (first >= 0) right[j++] = size;
  }
  left[a.size] = size;
  right[b.size] = size;
  if (size === a.size || size === b.size) return { dictionary: size === a.size ? a : b, left, right };
  const values: Value[] = new Array(size).fill(null);
  for (let code = 0; code < a.size; code++) values[left[code]] = valueAt(a, code);
  for (let code = 0; code < b.size; code++) values[right[code]] ??= valueAt(b, code);
  return { dictionary: dictionaryOf(a.type, values), left, right };
}

/** The rows of `a`, then those of `b`, over one dictionary. */
export function concatenateColumns(a: EncodedColumn, b: EncodedColumn): EncodedColumn {
  const { dictionary, left, right } = mergeDictionaries(a.dictionary, b.dictionary);
  const codes = new Int32Array(a.codes.length + b.codes.length);
  for (let row = 0; row < a.codes.length; row++) codes[row] = left[a.codes[row]];
  for (let row = 0; row < b.codes.length; row++) codes[a.codes.length + row] = right[b.codes[row]];
  return { dictionary, codes };
}

function codeOrder(a: Dictionary, b: Dictionary): CodeOrder {
  if (a.kind === 'text' && b.kind === 'text') return (left, right) => compareBytes(a, left, b, right);
  if (a.kind === 'numbers' && b.kind === 'numbers' && a.type !== 'real') {
    return (left, right) => Math.sign(a.numbers[left] - b.numbers[right]);
  }
  return (left, right) => compareValues(valueAt(a, left), valueAt(b, right));
}

function compareBytes(a: TextDictionary, left: number, b: TextDictionary, right: number): number {
  let i = a.offsets[left];
  let j = b.offsets[right];
  const leftEnd = a.offsets[left + 1];
  const rightEnd = b.offsets[right + 1];
  for (; i < leftEnd && j < rightEnd; i++, j++) if (a.bytes[i] !== b.bytes[j]) return a.bytes[i] - b.bytes[j];
  return leftEnd - i - (rightEnd - j);
}

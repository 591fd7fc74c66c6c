/**
 * A small integer has at most nine digits, and is spelt as it would be printed. Such a value gives its spelling back,
 * so a column of them needs no table of spellings. Each is held plus BIAS, which leaves 0 for NULL.
 */
import { type EncodedColumn, numberDictionary } from '../../../src/values/dictionary.js';

const BIAS = 1e9;

/** The small integer that the bytes spell, as it is held, or 0 if they spell none. */
export function holdSmallInteger(bytes: Uint8Array, start: number, end: number): number {
  const from = bytes[start] === 0x2d ? start + 1 : start;
  if (from >= end || end - from > 9 || (bytes[from] === 0x30 && end - start > 1)) return 0;
  let value = 0;
  for (let at = from; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit < 0 || digit > 9) return 0;
    value = value * 10 + digit;
  }
  return from > start ? BIAS - value : BIAS + value;
}

/** Writes the spelling of a held integer so that it ends at `end`, and returns where it starts. */
export function spellSmallInteger(held: number, bytes: Uint8Array, end: number): number {
  let at = end;
  for (let rest = Math.abs(held - BIAS); rest > 0 || at === end; rest = (rest / 10) | 0)
    bytes[--at] = 0x30 + (rest % 10);
  if (held < BIAS) bytes[--at] = 0x2d;
  return at;
}

/**
 * Turns held integers into codes, in place and with no sorting: a bitmap marks the values, and a value's code is the
 * number of bits before its own. Null if there are no values, or they lie too far apart for that.
 */
export function encodeSmallIntegers(held: Int32Array): EncodedColumn | null {
  const [least, greatest] = rangeOf(held);
  const words = ((greatest - least) >>> 5) + 1;
  if (greatest === 0 || words > 8 * held.length + 1024) return null;
  const present = new Int32Array(words);
  for (let row = 0; row < held.length; row++) {
    if (held[row] !== 0) present[(held[row] - least) >>> 5] |= 1 << (held[row] - least);
  }
  const before = new Int32Array(words);
  const numbers = new Float64Array(countBefore(present, before));
  rank(held, least, present, before, numbers);
  return { dictionary: numberDictionary('integer', numbers), codes: held };
}

function rangeOf(held: Int32Array): [least: number, greatest: number] {
  let least = 2 * BIAS;
  let greatest = 0;
  for (let row = 0; row < held.length; row++) {
    if (held[row] !== 0 && held[row] < least) least = held[row];
    if (held[row] > greatest) greatest = held[row];
  }
  return [least, greatest];
}

/** Returns the total. Entries for empty words are never written, so the gaps between values take no real memory. */
function countBefore(present: Int32Array, before: Int32Array): number {
  let count = 0;
  for (let word = 0; word < present.length; word++) {
    if (present[word] === 0) continue;
    before[word] = count;
    count += countBits(present[word]);
  }
  return count;
}

function rank(held: Int32Array, least: number, present: Int32Array, before: Int32Array, numbers: Float64Array): void {
  for (let row = 0; row < held.length; row++) {
    let code = numbers.length;
    if (held[row] !== 0) {
      const bit = held[row] - least;
      code = before[bit >>> 5] + countBits(present[bit >>> 5] & ~(-1 << bit));
      numbers[code] = held[row] - BIAS;
    }
    held[row] = code;
  }
}

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

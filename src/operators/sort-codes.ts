import { integers } from '../factorisation/scratch.js';

/** What `sortCodes` needs for codes below `bound`: a bit for each, all clear. */
export function bitsFor(bound: number): Int32Array {
  return integers((bound >>> 5) + 1);
}

/** Sorts a stretch of distinct codes. `bits` is left clear. */
export function sortCodes(codes: Int32Array, start: number, end: number, bits: Int32Array): void {
  const length = end - start;
  if (length > 4 && 32 * length > bits.length && length * length > bits.length) sortByBits(codes, start, end, bits);
  else if (length > 40) codes.subarray(start, end).sort();
  else sortByInsertion(codes, start, end);
}

function sortByBits(codes: Int32Array, start: number, end: number, bits: Int32Array): void {
  for (let i = start; i < end; i++) bits[codes[i] >>> 5] |= 1 << codes[i];
  for (let at = 0, filled = start; filled < end; at++) {
    for (let word = bits[at]; word !== 0; word &= (word - 1) | 0)
      codes[filled++] = 32 * at + 31 - Math.clz32(word & (~word + 1));
    bits[at] = 0;
  }
}

function sortByInsertion(codes: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const code = codes[i];
    let place = i;
    for (; place > start && codes[place - 1] > code; place--) codes[place] = codes[place - 1];
    codes[place] = code;
  }
}

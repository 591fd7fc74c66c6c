import { type EncodedColumn, textDictionary } from '../../../src/values/dictionary.js';
import type { Spellings } from './spellings.js';

const FEW = 24;

/** The spellings as text: their dictionary, and the code of each. Those marked in `nulls` are NULL. */
export function encodeSpellings(spellings: Spellings, nulls: Uint8Array): EncodedColumn {
  const all = new Int32Array(spellings.size);
  let size = 0;
  for (let id = 0; id < spellings.size; id++) if (nulls[id] === 0) all[size++] = id;
  const ids = all.subarray(0, size);
  sortByBytes(spellings, ids);
  const { bytes, offsets } = spellings;
  const sorted = Buffer.allocUnsafe(offsets[spellings.size]);
  const starts = new Int32Array(size + 1);
  const codes = new Int32Array(spellings.size).fill(size);
  for (let code = 0, to = 0; code < size; code++) {
    for (let at = offsets[ids[code]], end = offsets[ids[code] + 1]; at < end; at++) sorted[to++] = bytes[at];
    starts[code + 1] = to;
    codes[ids[code]] = code;
  }
  return { dictionary: textDictionary(sorted.subarray(0, starts[size]), starts), codes };
}

/** A radix sort from the first byte on. The order of UTF-8 bytes is that of code points. */
function sortByBytes(spellings: Spellings, ids: Int32Array): void {
  const { bytes, offsets } = spellings;
  const moved = new Int32Array(ids.length);
  /** 0 for a spelling that has ended, else 1 + its byte. */
  const buckets = new Uint16Array(ids.length);
  const bounds = new Int32Array(257);
  const pending = [[0, ids.length, 0]];
  for (let range = pending.pop(); range !== undefined; range = pending.pop()) {
    const [from, to, depth] = range;
    if (to - from <= FEW) {
      sortFew(spellings, ids, from, to, depth);
      continue;
    }
    bounds.fill(0);
    for (let i = from; i < to; i++) {
      const at = offsets[ids[i]] + depth;
      buckets[i] = at < offsets[ids[i] + 1] ? bytes[at] + 1 : 0;
      bounds[buckets[i]]++;
    }
    for (let bucket = 0, start = from; bucket < bounds.length; bucket++) {
      const count = bounds[bucket];
      if (count > 1) pending.push([start, start + count, depth + 1]);
      bounds[bucket] = start;
      start += count;
    }
    for (let i = from; i < to; i++) moved[bounds[buckets[i]]++] = ids[i];
    for (let i = from; i < to; i++) ids[i] = moved[i];
  }
}

function sortFew(spellings: Spellings, ids: Int32Array, from: number, to: number, depth: number): void {
  for (let i = from + 1; i < to; i++) {
    const id = ids[i];
    let place = i;
    for (; place > from && precedes(spellings, id, ids[place - 1], depth); place--) ids[place] = ids[place - 1];
    ids[place] = id;
  }
}

function precedes({ bytes, offsets }: Spellings, a: number, b: number, depth: number): boolean {
  let i = offsets[a] + depth;
  let j = offsets[b] + depth;
  for (; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++) if (bytes[i] !== bytes[j]) return bytes[i] < bytes[j];
  return j < offsets[b + 1];
}

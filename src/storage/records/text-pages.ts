/**
 * A page of a text dictionary is [count, shared, lengths, rests]. For each value, `shared` has the number of bytes that
 * it takes from the start of the value before it in the page, and `lengths` the number that follow, from `rests`.
 */
import type { TextDictionary } from '../../values/dictionary.js';
import { deflate, inflate } from './deflated.js';
import { demand } from './malformed.js';
import { packIntegers, unpackIntegers } from './packed-integers.js';

export function packTextPage({ bytes, offsets }: TextDictionary, from: number, to: number): unknown[] {
  const shared = new Int32Array(to - from);
  const lengths = new Int32Array(to - from);
  const rests = Buffer.allocUnsafe(offsets[to] - offsets[from]);
  let filled = 0;
  for (let code = from; code < to; code++) {
    const start = offsets[code];
    const end = offsets[code + 1];
    let at = start;
    if (code > from)
      for (let above = offsets[code - 1]; above < start && at < end && bytes[above] === bytes[at]; above++) at++;
    shared[code - from] = at - start;
    lengths[code - from] = end - at;
    while (at < end) rests[filled++] = bytes[at++];
  }
  return [to - from, packIntegers(shared), packIntegers(lengths), deflate(rests.subarray(0, filled))];
}

/** Fills in the values from `from` up to `to`. Those before must be there. */
export function unpackTextPage(
  page: readonly unknown[],
  { bytes, offsets }: TextDictionary,
  from: number,
  to: number,
): void {
  const shared = unpackIntegers(page[1], to - from);
  const lengths = unpackIntegers(page[2], to - from);
  let restBytes = 0;
  for (let i = 0, end = offsets[from], above = 0; i < shared.length; i++) {
    demand(shared[i] <= above, 'a text shares more than there is');
    above = shared[i] + lengths[i];
    restBytes += lengths[i];
    end += above;
    demand(end <= bytes.length, 'a dictionary has more text than it declares');
    offsets[from + i + 1] = end;
  }
  const rests = inflate(page[3], restBytes);
  for (let code = from, at = offsets[from], rest = 0; code < to; code++) {
    for (let i = 0; i < shared[code - from]; i++) bytes[at++] = bytes[offsets[code - 1] + i];
    for (const end = offsets[code + 1]; at < end; ) bytes[at++] = rests[rest++];
  }
}

/** Small loops over arrays of positions, which every operator is made of. */

import { claimMemory } from '../errors/memory-budget.js';
import type { Branch, Unions } from './factorisation.js';
import { integers } from './scratch.js';

const MOST_SHARED = 2 ** 22;
let shared = new Int32Array(0);

/** 0, 1, 2 and so on. Callers share the array, so it must not be changed. */
export function ascending(length: number): Int32Array {
  if (length <= shared.length) return shared.subarray(0, length);
  const made = new Int32Array(length > MOST_SHARED ? length : Math.min(2 * length, MOST_SHARED));
  for (let i = 0; i < made.length; i++) made[i] = i;
  if (length <= MOST_SHARED) shared = made;
  return made.subarray(0, length);
}

/** The offsets of these unions, also where they are left out. */
export function startsOf(unions: Unions): Int32Array {
  return unions.offsets ?? ascending(unions.unionCount + 1);
}

/** The links of this branch, also where they are left out. */
export function linksOf(branch: Branch): Int32Array {
  return branch.links ?? ascending(branch.unions.unionCount);
}

export function gather(source: Int32Array, at: Int32Array): Int32Array {
  const gathered = integers(at.length);
  for (let i = 0; i < at.length; i++) gathered[i] = source[at[i]];
  return gathered;
}

/** The union of `branch` under each of these entries of its parent. */
export function unionsUnder(branch: Branch, entries: Int32Array): Int32Array {
  const { links } = branch;
  return links === null ? entries : gather(links, entries);
}

/** Repeats the item of each union for each of its entries. */
export function spread(perUnion: Int32Array, offsets: Int32Array | null): Int32Array {
  if (offsets === null) return perUnion;
  const perEntry = integers(offsets[perUnion.length]);
  for (let union = 0, entry = 0; union < perUnion.length; union++) {
    for (const end = offsets[union + 1], item = perUnion[union]; entry < end; entry++) perEntry[entry] = item;
  }
  return perEntry;
}

/** Entries of a node, chosen and regrouped into new unions. */
export interface Picked {
  /** Null if every new union has one entry. */
  readonly offsets: Int32Array | null;
  readonly entries: Int32Array;
}

/** How many entries the listed unions have. A double, since it may be more than an array holds. */
export function totalLength(offsets: Int32Array | null, listed: Int32Array): number {
  if (offsets === null) return listed.length;
  let total = 0;
  for (let i = 0; i < listed.length; i++) total += offsets[listed[i] + 1] - offsets[listed[i]];
  return total;
}

/** The entries of the listed unions, end to end. A union may be listed more than once. */
export function entriesOf(offsets: Int32Array | null, listed: Int32Array): Picked {
  if (offsets === null) return { offsets: null, entries: listed };
  const total = totalLength(offsets, listed);
  claimMemory(total, 24);
  const starts = integers(listed.length + 1);
  const entries = integers(total);
  for (let i = 0, filled = 0; i < listed.length; i++) {
    for (let entry = offsets[listed[i]], end = offsets[listed[i] + 1]; entry < end; entry++) entries[filled++] = entry;
    starts[i + 1] = filled;
  }
  return { offsets: starts, entries };
}

/** `array`, or a longer copy if it holds fewer than `length` items. */
export function withRoom(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  claimMemory(length, 32);
  const longer = integers(Math.min(Math.max(length, 2 * array.length), 2 ** 31 - 1));
  longer.set(array);
  return longer;
}

/** The first position from `low` up to `high` whose value is at least `code`. */
export function lowerBound(values: Int32Array, low: number, high: number, code: number): number {
  let first = low;
  for (let end = high; first < end; ) {
    const middle = (first + end) >>> 1;
    if (values[middle] < code) first = middle + 1;
    else end = middle;
  }
  return first;
}

/** Numbers the distinct items of a list in order of first use: how unions come to be shared. */

import { claimMemory } from '../errors/memory-budget.js';
import { ascending } from './indexes.js';
import { integers } from './scratch.js';

export interface Numbering {
  /** For each item, its number. */
  readonly numbers: Int32Array;
  /** For each number, the position of the first item that has it. */
  readonly firsts: Int32Array;
}

/** Every item must be at least 0 and below `bound`. */
export function numberItems(items: Int32Array, bound: number): Numbering {
  const seen = integers(bound);
  const numbers = integers(items.length);
  const firsts = integers(Math.min(items.length, bound));
  let count = 0;
  for (let i = 0; i < items.length; i++) {
    let number = seen[items[i]];
    if (number === 0) {
      firsts[count] = i;
      number = seen[items[i]] = ++count;
    }
    numbers[i] = number - 1;
  }
  return { numbers, firsts: firsts.subarray(0, count) };
}

/** A list of items, each at least 0 and below `bound`. */
export interface Bounded {
  readonly items: Int32Array;
  readonly bound: number;
}

export function numberPairs(left: Bounded, right: Bounded): Numbering {
  const { length } = left.items;
  if (left.bound === 1) return numberItems(right.items, right.bound);
  claimMemory(length, 32);
  if (left.bound * right.bound > Math.min(8 * length + 1024, 2 ** 30)) return hashPairs(left.items, right.items);
  return numberItems(packPairs(left.items, right.items, right.bound), left.bound * right.bound);
}

/** Numbers the rows of these lists, which all have `length` items. */
export function numberTuples(lists: readonly Bounded[], length: number): Numbering {
  let numbering: Numbering = { numbers: integers(length), firsts: ascending(Math.min(length, 1)) };
  for (const list of lists) {
    if (numbering.firsts.length === length) break;
    if (list.bound > 1) numbering = numberPairs({ items: numbering.numbers, bound: numbering.firsts.length }, list);
  }
  return numbering;
}

function packPairs(left: Int32Array, right: Int32Array, rightBound: number): Int32Array {
  const packed = integers(left.length);
  for (let i = 0; i < left.length; i++) packed[i] = left[i] * rightBound + right[i];
  return packed;
}

/** A hash table with room for `count` items. Its length is a power of two. */
export function hashSlots(count: number): Int32Array {
  return integers(2 ** Math.min(31, Math.ceil(Math.log2(1.5 * count + 2))));
}

export function mix(hash: number, item: number): number {
  const mixed = Math.imul(hash ^ item, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

function hashPairs(left: Int32Array, right: Int32Array): Numbering {
  const slots = hashSlots(left.length);
  const mask = slots.length - 1;
  const numbers = integers(left.length);
  const firsts = integers(left.length);
  let count = 0;
  for (let i = 0; i < left.length; i++) {
    let slot = mix(mix(1, left[i]), right[i]) & mask;
    let held = slots[slot] - 1;
    while (held >= 0 && (left[held] !== left[i] || right[held] !== right[i])) {
      slot = (slot + 1) & mask;
      held = slots[slot] - 1;
    }
    if (held >= 0) {
      numbers[i] = numbers[held];
    } else {
      slots[slot] = i + 1;
      firsts[count] = i;
      numbers[i] = count++;
    }
  }
  return { numbers, firsts: firsts.subarray(0, count) };
}

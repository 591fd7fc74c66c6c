/** The multiway intersection of sorted unions, which merge and build both rest on. */

import type { Unions } from '../factorisation/factorisation.js';
import { lowerBound, startsOf, withRoom } from '../factorisation/indexes.js';
import { integers } from '../factorisation/scratch.js';
import type { Dictionary } from '../values/dictionary.js';
import { translateCodes } from '../values/translate.js';

/** One node of a join, and its union in each case. */
export interface Side {
  readonly unions: Unions;
  readonly listed: Int32Array;
}

export interface Intersection {
  /** One union for each case, which may be empty. */
  readonly offsets: Int32Array;
  /** For each side, the entry that gives each common value. */
  readonly entries: readonly Int32Array[];
}

interface Reader {
  readonly listed: Int32Array;
  readonly starts: Int32Array;
  readonly values: Int32Array;
  /** From its codes to the common ones plus 1, with 0 for none. */
  readonly toCommon: Int32Array;
  /** From common codes to its own, with -1 for none. */
  readonly fromCommon: Int32Array;
  /** For each common code, its entry in the union `indexed`, or anything outside that union. */
  readonly entryOf: Int32Array;
  indexed: number;
  /** The union that was last searched, and about how many steps its searches have taken. */
  searched: number;
  steps: number;
  found: Int32Array;
}

/** In each case, the values that all sides have, in time proportional to its shortest union. NULL is in none. */
export function intersect(sides: readonly Side[]): Intersection {
  const common = sides.map(({ unions }) => unions.dictionary).reduce((a, b) => (b.size < a.size ? b : a));
  const readers = sides.map((side) => readerOf(side, common));
  const cases = sides[0].listed.length;
  const offsets = integers(cases + 1);
  const codes = integers(common.size);
  let filled = 0;
  for (let at = 0; at < cases; at++) {
    let leader = readers[0];
    let shortest = Number.MAX_SAFE_INTEGER;
    for (let i = 0; i < readers.length; i++) {
      const { starts, listed } = readers[i];
      const length = starts[listed[at] + 1] - starts[listed[at]];
      if (length >= shortest) continue;
      leader = readers[i];
      shortest = length;
    }
    if (filled + shortest > leader.found.length) {
      for (const reader of readers) reader.found = withRoom(reader.found, Math.max(filled + shortest, cases));
    }
    const proposed = propose(leader, at, codes, filled);
    let left = proposed;
    for (let i = 0; i < readers.length && left > 0; i++) {
      if (readers[i] !== leader) left -= confirm(readers[i], at, codes, proposed, filled);
    }
    if (left > 0 && left < proposed) for (const { found } of readers) compact(found, codes, proposed, filled);
    filled += left;
    offsets[at + 1] = filled;
  }
  return { offsets, entries: readers.map(({ found }) => found.subarray(0, filled)) };
}

function readerOf({ unions, listed }: Side, common: Dictionary): Reader {
  const { dictionary, values } = unions;
  const fromCommon = translateCodes(common, dictionary);
  const toCommon = integers(dictionary.size + 1);
  for (let code = 0; code < common.size; code++) if (fromCommon[code] >= 0) toCommon[fromCommon[code]] = code + 1;
  const entryOf = integers(common.size).fill(-1);
  const starts = startsOf(unions);
  return {
    listed,
    starts,
    values,
    toCommon,
    fromCommon,
    entryOf,
    indexed: -1,
    searched: -1,
    steps: 0,
    found: integers(0),
  };
}

/** Writes the common codes of the leader's union to `codes`, and returns how many there are. */
function propose(leader: Reader, at: number, codes: Int32Array, filled: number): number {
  const { starts, values, toCommon, found } = leader;
  const union = leader.listed[at];
  let proposed = 0;
  for (let entry = starts[union], end = starts[union + 1]; entry < end; entry++) {
    const code = toCommon[values[entry]];
    if (code === 0) continue;
    found[filled + proposed] = entry;
    codes[proposed++] = code - 1;
  }
  return proposed;
}

/**
 * Looks up each proposed code, and strikes out with -1 those that are missing. Returns how many it struck out.
 * Cases that follow each other often have one union, which is indexed once searching it has cost as much.
 */
function confirm(reader: Reader, at: number, codes: Int32Array, proposed: number, filled: number): number {
  const union = reader.listed[at];
  const start = reader.starts[union];
  const end = reader.starts[union + 1];
  if (reader.indexed !== union) {
    reader.steps = (reader.searched === union ? reader.steps : 0) + 8 * proposed;
    reader.searched = union;
    if (reader.steps < end - start) return search(reader, start, end, codes, proposed, filled);
    index(reader, start, end);
    reader.indexed = union;
  }
  const { entryOf, found } = reader;
  let missing = 0;
  for (let i = 0; i < proposed; i++) {
    if (codes[i] < 0) continue;
    const entry = entryOf[codes[i]];
    // All ones if the entry lies outside the union. Whether it does cannot be predicted, so there is no branch.
    const outside = ((entry - start) | (end - 1 - entry)) >> 31;
    found[filled + i] = entry;
    codes[i] |= outside;
    missing -= outside;
  }
  return missing;
}

function index({ values, toCommon, entryOf }: Reader, start: number, end: number): void {
  for (let entry = start; entry < end; entry++) {
    const code = toCommon[values[entry]];
    if (code > 0) entryOf[code - 1] = entry;
  }
}

function search(
  reader: Reader,
  start: number,
  end: number,
  codes: Int32Array,
  proposed: number,
  filled: number,
): number {
  const { values, fromCommon, found } = reader;
  let missing = 0;
  for (let i = 0, entry = start; i < proposed; i++) {
    if (codes[i] < 0) continue;
    const code = fromCommon[codes[i]];
    entry = lowerBound(values, entry, end, code);
    found[filled + i] = entry;
    if (entry < end && values[entry] === code) continue;
    codes[i] = -1;
    missing++;
  }
  return missing;
}

function compact(found: Int32Array, codes: Int32Array, proposed: number, filled: number): void {
  for (let i = 0, kept = filled; i < proposed; i++) {
    found[kept] = found[filled + i];
    kept += 1 + (codes[i] >> 31);
  }
}

/** The multiway intersection of sorted unions, which merge and build both rest on. */
import type { Unions } from '../factorisation/factorisation.js';
import { lowerBound, startsOf, withRoom } from '../factorisation/indexes.js';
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
  /** From common codes to its own, or straight to its entries if `direct`. -1 for none. */
  readonly fromCommon: Int32Array;
  readonly direct: boolean;
  found: Int32Array;
}

/** In each case, the values that all sides have, in time proportional to its shortest union. NULL is in none. */
export function intersect(sides: readonly Side[]): Intersection {
  const common = sides.map(({ unions }) => unions.dictionary).reduce((a, b) => (b.size < a.size ? b : a));
  const readers = sides.map((side) => readerOf(side, common));
  const cases = sides[0].listed.length;
  const offsets = new Int32Array(cases + 1);
  const codes = new Int32Array(common.size);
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
  const toCommon = new Int32Array(dictionary.size + 1);
  for (let code = 0; code < common.size; code++) if (fromCommon[code] >= 0) toCommon[fromCommon[code]] = code + 1;
  const direct = unions.unionCount === 1 && listed.length > 1;
  if (direct) {
    fromCommon.fill(-1);
    for (let entry = 0; entry < values.length; entry++) {
      if (toCommon[values[entry]] > 0) fromCommon[toCommon[values[entry]] - 1] = entry;
    }
  }
  return { listed, starts: startsOf(unions), values, toCommon, fromCommon, direct, found: new Int32Array(0) };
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

/** Looks up each proposed code, and strikes out with -1 those that are missing. Returns how many it struck out. */
function confirm(reader: Reader, at: number, codes: Int32Array, proposed: number, filled: number): number {
  const { values, fromCommon, direct, found } = reader;
  let entry = reader.starts[reader.listed[at]];
  const end = reader.starts[reader.listed[at] + 1];
  const sparse = end - entry > 8 * proposed;
  let missing = 0;
  for (let i = 0; i < proposed; i++) {
    if (codes[i] < 0) continue;
    let match = fromCommon[codes[i]];
    if (!direct && match >= 0) {
      if (sparse) entry = lowerBound(values, entry, end, match);
      else while (entry < end && values[entry] < match) entry++;
      match = entry < end && values[entry] === match ? entry : -1;
    }
    found[filled + i] = match;
    if (match >= 0) continue;
    codes[i] = -1;
    missing++;
  }
  return missing;
}

function compact(found: Int32Array, codes: Int32Array, proposed: number, filled: number): void {
  for (let i = 0, kept = filled; i < proposed; i++) if (codes[i] >= 0) found[kept++] = found[filled + i];
}

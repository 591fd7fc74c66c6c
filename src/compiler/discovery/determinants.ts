/**
 * The exact half of discovery. A level's determinant is a set of earlier levels whose values decide its union. With
 * one entry in each union that is a functional dependency, and otherwise a multivalued one. The table is the join of
 * its projections on each level with its determinant, since that join allows just the same values after each prefix.
 */
import { lowerBound } from '../../factorisation/indexes.js';
import { type Bounded, numberPairs, numberTuples } from '../../factorisation/numbering.js';
import type { Budget } from './budget.js';
import type { Level } from './levels.js';

/** Depths of levels, ascending. */
export type Determinant = readonly number[];

/** A column takes the place of another in a determinant only if it has this many times fewer values. */
const COARSER = 2;
/** Columns that tell this share of the unions apart leave nothing to share: what else is needed is an accident. */
export const NEARLY_A_KEY = 0.9;
/** Steps to number one pair, which may take a hash table. */
const PAIR_STEPS = 6;
const CANDIDATE_STEPS = 32;
/** Unions on which a guess is tried before it is checked on all. */
const TRIAL_UNIONS = 2048;

/** A determinant for each level, checked on all rows. Once the budget is spent they are true but no longer small. */
export function determinantsOf(levels: readonly Level[], budget: Budget): Determinant[] {
  const search = new DeterminantSearch(levels, budget);
  for (let depth = 0; depth < levels.length; depth++) search.found.push(search.determinantOf(depth));
  return search.found;
}

/** Two unions of `level` that differ though their rows agree on `columns`, or null. Only the first `count` are seen. */
export function conflictOn(
  level: Level,
  columns: readonly Level[],
  count = level.unions.unionCount,
): readonly [number, number] | null {
  const rows = level.unionRows.subarray(0, count);
  const lists = columns.map((column) => column.codesAt(rows));
  const { numbers, firsts } = numberTuples(lists, count);
  const contents = level.contents.items;
  for (let union = 0; union < count; union++) {
    const first = firsts[numbers[union]];
    if (contents[first] !== contents[union]) return [first, union];
  }
  return null;
}

class DeterminantSearch {
  readonly found: Determinant[] = [];
  /** The depths of the levels that branch. Together they determine all the others. */
  readonly #branching: number[];
  /** Neighbouring levels often have the same unions and need the same columns. */
  readonly #groupings = new Map<string, Bounded>();
  readonly #latest: Int32Array;

  constructor(
    readonly levels: readonly Level[],
    readonly budget: Budget,
  ) {
    this.#branching = [...levels.keys()].filter((depth) => levels[depth].branches);
    this.#latest = new Int32Array(Math.max(...levels.map((level) => level.bound)));
  }

  determinantOf(depth: number): Determinant {
    const lowest = this.#lowestNeeded(depth, null, depth);
    if (lowest < 0) return [];
    const single = this.#singleColumn(depth, lowest);
    return single >= 0 ? [single] : this.#coarsened(depth, this.#fromBelow(depth, lowest));
  }

  /** A column from `lowest` on that decides the level alone, or -1. The coarsest is best: its dependants share most. */
  #singleColumn(depth: number, lowest: number): number {
    const level = this.levels[depth];
    const decides = (candidate: number): boolean => {
      if (this.budget.spent || this.levels[candidate].bound < level.contents.bound) return false;
      const agreeing = agreeingUnions(level, this.levels[candidate].codes, this.#latest);
      this.budget.charge(CANDIDATE_STEPS + 2 * agreeing);
      return agreeing === level.contents.items.length;
    };
    let best = lowest === this.#branching[0] || decides(lowest) ? lowest : -1;
    let values = best < 0 ? this.levels[lowest].unions.entryCount : this.levels[lowest].bound - 1;
    for (let candidate = lowest + 1; candidate < depth && !this.budget.spent; candidate++) {
      if (COARSER * (this.levels[candidate].bound - 1) > values || !decides(candidate)) continue;
      best = candidate;
      values = this.levels[best].bound - 1;
    }
    return best;
  }

  /** A determinant found from its lowest column upwards, each time taking the highest column that will do. */
  #fromBelow(depth: number, lowest: number): Determinant {
    const { unionCount } = this.levels[depth].unions;
    const rows = this.levels[depth].unionRows.subarray(0, unionCount);
    const needed = [lowest];
    const withAllAbove = (): Determinant => [...this.#branching.filter((above) => above < needed[0]), ...needed];
    let groups: Bounded | null = null;
    while (needed[0] > this.#branching[0]) {
      const name = `${unionCount} ${needed}`;
      let finer = this.#groupings.get(name);
      if (finer === undefined && !this.budget.spent) {
        this.budget.charge(groups === null ? unionCount : PAIR_STEPS * unionCount);
        finer = refined(groups, this.levels[needed[0]].codesAt(rows));
        this.#groupings.set(name, finer);
      }
      if (finer === undefined) return withAllAbove();
      groups = finer;
      const next = this.#lowestNeeded(depth, groups, needed[0]);
      if (next < 0) break;
      if (groups.bound > NEARLY_A_KEY * unionCount) return withAllAbove();
      needed.unshift(next);
    }
    return needed;
  }

  /** Puts in each column's place one that it determines, where that is enough: a product for the order that names it. */
  #coarsened(depth: number, determinant: Determinant): Determinant {
    const level = this.levels[depth];
    const { unionCount } = level.unions;
    let best = determinant;
    for (let candidate = determinant[0] + 1; candidate < depth && !this.budget.spent; candidate++) {
      if (this.levels[candidate].branches || this.found[candidate].length !== 1) continue;
      const [finer] = this.found[candidate];
      if (!best.includes(finer) || COARSER * this.levels[candidate].bound > this.levels[finer].bound + 1) continue;
      const guess = best.map((member) => (member === finer ? candidate : member)).sort((a, b) => a - b);
      const columns = guess.map((member) => this.levels[member]);
      const holds = (count: number): boolean => {
        this.budget.charge(PAIR_STEPS * count * guess.length);
        return conflictOn(level, columns, count) === null;
      };
      if ((unionCount <= TRIAL_UNIONS || holds(TRIAL_UNIONS)) && holds(unionCount)) best = guess;
    }
    return best;
  }

  /**
   * The least depth, above `limit`, such that the levels down to it and `groups` decide the level at `depth`, or -1
   * if `groups` alone do. Within a group, the unions that agree down to any depth are neighbours in the sorted order,
   * so it is enough to tell each union from the one before it.
   */
  #lowestNeeded(depth: number, groups: Bounded | null, limit: number): number {
    const level = this.levels[depth];
    const latest = new Int32Array(groups?.bound ?? 1).fill(-1);
    const candidates = this.#branching.filter((above) => above < limit);
    let needed = -1;
    let union = 0;
    for (const candidate of candidates) {
      const runs = needed < 0 ? this.levels[0].unionRows : this.levels[needed].entryRows;
      union = nextClash(level, groups?.items ?? null, latest, runs, union);
      if (union === level.unions.unionCount) break;
      needed = candidate;
    }
    this.budget.charge(union);
    return needed;
  }
}

function refined(groups: Bounded | null, column: Bounded): Bounded {
  if (groups === null) return column;
  const { numbers, firsts } = numberPairs(groups, column);
  return { items: numbers, bound: firsts.length };
}

/**
 * The first union from `start` on that differs from the latest of its group though both lie in one of `runs`,
 * or the number of unions.
 */
function nextClash(
  level: Level,
  groups: Int32Array | null,
  latest: Int32Array,
  runs: Int32Array,
  start: number,
): number {
  const { unionRows } = level;
  const contents = level.contents.items;
  let run = lowerBound(runs, 0, runs.length, unionRows[start] + 1) - 1;
  for (let union = start; union < contents.length; union++) {
    if (runs[run + 1] <= unionRows[union]) run++;
    const group = groups === null ? 0 : groups[union];
    const before = latest[group];
    if (before >= 0 && unionRows[before] >= runs[run] && contents[before] !== contents[union]) return union;
    latest[group] = union;
  }
  return contents.length;
}

/**
 * How many unions pass before two differ that have the same code. `latest` may hold anything on entry, since what it
 * says is checked: most candidates fail within a few unions, and clearing it would cost far more than they do.
 */
function agreeingUnions(level: Level, codes: Int32Array, latest: Int32Array): number {
  const { unionRows } = level;
  const contents = level.contents.items;
  for (let union = 0; union < contents.length; union++) {
    const code = codes[unionRows[union]];
    const before = latest[code];
    if (before >= union || codes[unionRows[before]] !== code) latest[code] = union;
    else if (contents[before] !== contents[union]) return union;
  }
  return contents.length;
}

import type { Determinant } from './determinants.js';
import type { Level } from './levels.js';

/** A hidden count under the level at `depth`. It depends on that level and its determinant. */
export interface Count {
  readonly depth: number;
  /** The levels whose factors it multiplies together. */
  readonly factors: readonly number[];
}

/**
 * Makes hidden counts of the levels' factors: one for each, which lets subtrees be shared that differ only by a
 * multiple, or one for all where there is little to share. Anything between the two could tell
 * apart subtrees that the plain path shares.
 */
export function countsOf(levels: readonly Level[], determinants: readonly Determinant[]): Count[] {
  const factors = [...levels.keys()].filter((depth) => levels[depth].factors !== null);
  const depth = factors[factors.length - 1];
  const upper = factors.slice(0, -1);
  const nested = (above: number): boolean =>
    [...determinants[above], above].every((member) => determinants[depth].includes(member));
  if (upper.length > 0 && upper.every(nested) && !sharesWell(levels, upper)) return [{ depth, factors }];
  return factors.map((own) => ({ depth: own, factors: [own] }));
}

const WELL_SHARED = 4;

/** Whether the unions of some level with factors, above the last, repeat often. */
function sharesWell(levels: readonly Level[], depths: readonly number[]): boolean {
  return depths.some((depth) => WELL_SHARED * levels[depth].contents.bound <= levels[depth].unions.unionCount);
}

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
 * multiple, or one for all where the upper factors are accidents. Anything between the two could tell
 * apart subtrees that the plain path shares.
 */
export function countsOf(levels: readonly Level[], determinants: readonly Determinant[]): Count[] {
  const factors = [...levels.keys()].filter((depth) => levels[depth].factors !== null);
  const depth = factors[factors.length - 1];
  const upper = factors.slice(0, -1);
  const nested = (above: number): boolean =>
    [...determinants[above], above].every((member) => determinants[depth].includes(member));
  if (upper.length > 0 && upper.every(nested) && !coverManyRows(upper.map((above) => levels[above])))
    return [{ depth, factors }];
  return factors.map((own) => ({ depth: own, factors: [own] }));
}

/** By chance, only the multiplicities of a row or two have a common divisor. */
const MANY_ROWS = 3;

function coverManyRows(levels: readonly Level[]): boolean {
  let surplus = 0;
  for (const level of levels) {
    const { entryRows } = level;
    const factors = level.factors as Int32Array;
    for (let entry = 0; entry < factors.length; entry++) {
      if (factors[entry] > 1) surplus += entryRows[entry + 1] - entryRows[entry] - MANY_ROWS;
    }
  }
  return surplus >= 0;
}

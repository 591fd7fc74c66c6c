import type { Determinant } from './determinants.js';
import type { Level } from './levels.js';

/** A hidden count under the level at `depth`. It depends on that level and its determinant. */
export interface Count {
  readonly depth: number;
  /** The levels whose factors it multiplies together. */
  readonly factors: readonly number[];
}

/** A level whose unions repeat this often, on average, would lose too much if other factors told them apart. */
const WELL_SHARED = 4;

/** Gathers the levels' factors into hidden counts: few of them, since every later operator has to place each again. */
export function countsOf(levels: readonly Level[], determinants: readonly Determinant[]): Count[] {
  const counts: { depth: number; factors: number[] }[] = [];
  for (let depth = levels.length - 1; depth >= 0; depth--) {
    if (levels[depth].factors === null) continue;
    const set = [...determinants[depth], depth];
    const host = counts.find((count) => {
      const { contents, unions } = levels[count.depth];
      const covers = set.every((member) => determinants[count.depth].includes(member));
      return covers && WELL_SHARED * contents.bound > unions.unionCount;
    });
    if (host === undefined) counts.push({ depth, factors: [depth] });
    else host.factors.push(depth);
  }
  return counts;
}

/**
 * Chooses the f-tree that a result is stored over. Estimates place the join keys. Which subtrees happen to be equal
 * depends on the order of the other columns in ways that no statistics show, so that order is measured.
 */
import type { Control } from '../errors/control.js';
import type { Factorisation } from '../factorisation/factorisation.js';
import { minimise } from '../factorisation/minimise.js';
import { storedValues } from '../factorisation/sizes.js';
import { withoutHidden } from '../ftree/attributes.js';
import { treeCost } from '../ftree/cost.js';
import { setsOf } from '../ftree/dependencies.js';
import { type FTree, keyOf, nodesOf } from '../ftree/ftree.js';
import { normalise } from '../operators/normalise.js';
import { restructure } from '../operators/restructure.js';
import { collectStatistics } from '../optimiser/collect-statistics.js';
import { estimateSize } from '../optimiser/estimate.js';
import type { SearchOptions } from '../optimiser/fplan.js';
import { smallestFTree } from '../optimiser/ftree-search.js';
import { ROOT_MARGIN, sift } from './stored-shape-sift.js';
import { Swapper } from './stored-shape-swap.js';

/** Values that trial swaps may sort, for each value stored: in one swap, and in all (but past `ample`, just one). */
const BUDGET = { oneSwap: 3, perValue: 50, ample: 3_000_000 } as const;

/** A result with fewer values keeps the order of its query. */
const TOO_SMALL = 200;

/** `input`, minimised, over the f-tree that stores least. With the cost `bound`, the least s(T) comes first. */
export function storedShape(input: Factorisation, options: SearchOptions & Control = {}): Factorisation {
  const first = minimise(normalise(input));
  const size = storedValues(first);
  const budget = Math.min(BUDGET.perValue * Math.max(size, TOO_SMALL), BUDGET.ample + size);
  const swapper = new Swapper(budget, BUDGET.oneSwap * Math.max(size, TOO_SMALL));
  const placed = options.cost === 'bound' ? withLeastBound(first, options) : withKeysPlaced(first, swapper, options);
  const best = storedValues(placed) < TOO_SMALL ? placed : sift(placed, swapper, options);
  return best === first ? first : minimise(best);
}

function withLeastBound(input: Factorisation, { optimiser }: SearchOptions): Factorisation {
  const target = smallestFTree(input.ftree, { optimiser, cost: 'bound' });
  return treeCost(target) < treeCost(input.ftree) ? minimise(restructure(input, target.roots)) : input;
}

/** Tries the f-tree that the estimates favour, if it promises fewer values, or about as many with join keys on top. */
function withKeysPlaced(input: Factorisation, swapper: Swapper, { optimiser }: SearchOptions): Factorisation {
  if (input.empty || withoutHidden(input.ftree).dependencies.length < 2) return input;
  const statistics = collectStatistics(input);
  const target = smallestFTree(input.ftree, { optimiser, statistics });
  const tidier = treeCost(target) < treeCost(input.ftree) || keyRoots(target) > keyRoots(input.ftree);
  const enough = storedValues(input) * (tidier ? 1 + ROOT_MARGIN : 1 - ROOT_MARGIN);
  // A node that moves is estimated without the sharing that it may find, so the estimate errs on the high side.
  if (estimateSize(target, statistics) > enough * (tidier ? 2 : 1)) return input;
  const moved = swapper.raise(input, nodesOf(target).map(keyOf));
  return moved !== null && storedValues(moved) <= enough ? moved : input;
}

/** Roots that are in several dependency sets. */
function keyRoots(tree: FTree): number {
  const shown = withoutHidden(tree);
  return shown.roots.filter((root) => setsOf(shown, [root]).size > 1).length;
}

/**
 * Chooses the f-tree that a result is stored over. Estimates place the join keys. Which subtrees happen to be equal
 * depends on the order of the other columns in ways that no statistics show, so that order is measured.
 */
import { type Control, checkAborted } from '../errors/control.js';
import type { Factorisation } from '../factorisation/factorisation.js';
import { minimise } from '../factorisation/minimise.js';
import { storedValues } from '../factorisation/sizes.js';
import { withoutHidden } from '../ftree/attributes.js';
import { treeCost } from '../ftree/cost.js';
import { type Attribute, type FTree, keyOf, nodeOf, nodesOf, parentOf, pathTo, visible } from '../ftree/ftree.js';
import { swapTree } from '../ftree/restructure.js';
import { normalise } from '../operators/normalise.js';
import { restructure } from '../operators/restructure.js';
import { estimateSize } from '../optimiser/estimate.js';
import type { SearchOptions } from '../optimiser/fplan.js';
import { smallestFTree } from '../optimiser/ftree-search.js';
import { collectStatistics } from '../optimiser/statistics.js';
import { Swapper } from './stored-shape-swap.js';

/** The values that trial swaps may sort: this many for each one stored, but beyond `ample` only one for each. */
const BUDGET = { perValue: 40, ample: 1_500_000 } as const;

/** A result with fewer values keeps the order of its query. */
const TOO_SMALL = 200;

/** The share of all values that a move must save. The root decides which ranges load quickly, so it moves less. */
const MARGIN = { inner: 0.01, root: 0.1 } as const;

/** A node is lifted no further once the whole has grown by this factor. */
const MAX_GROWTH = 1.5;

/** `input`, minimised, over the f-tree that stores least. With the cost `bound`, the least s(T) comes first. */
export function storedShape(input: Factorisation, options: SearchOptions & Control = {}): Factorisation {
  const first = minimise(normalise(input));
  const size = storedValues(first);
  const swapper = new Swapper(Math.min(BUDGET.perValue * Math.max(size, TOO_SMALL), BUDGET.ample + size));
  const placed = options.cost === 'bound' ? withLeastBound(first, options) : withKeysPlaced(first, swapper, options);
  const best = storedValues(placed) < TOO_SMALL ? placed : sift(placed, swapper, options);
  return best === first ? first : minimise(best);
}

function withLeastBound(input: Factorisation, { optimiser }: SearchOptions): Factorisation {
  const target = smallestFTree(input.ftree, { optimiser, cost: 'bound' });
  return treeCost(target) < treeCost(input.ftree) ? minimise(restructure(input, target.roots)) : input;
}

/** Tries the f-tree that the estimates favour, if it promises fewer values, or a smaller s(T) for about as many. */
function withKeysPlaced(input: Factorisation, swapper: Swapper, { optimiser }: SearchOptions): Factorisation {
  if (input.empty || withoutHidden(input.ftree).dependencies.length < 2) return input;
  const statistics = collectStatistics(input);
  const target = smallestFTree(input.ftree, { optimiser, statistics });
  const lowersBound = treeCost(target) < treeCost(input.ftree);
  const enough = storedValues(input) * (lowersBound ? 1 + MARGIN.root : 1 - MARGIN.root);
  // A node that moves is estimated without the sharing that it may find, so the estimate errs on the high side.
  if (estimateSize(target, statistics) > enough * (lowersBound ? 2 : 1)) return input;
  const moved = moveTo(input, target, swapper);
  return moved !== null && storedValues(moved) <= enough ? moved : input;
}

function moveTo(input: Factorisation, target: FTree, swapper: Swapper): Factorisation | null {
  let current: Factorisation | null = input;
  for (const node of nodesOf(target)) {
    const depth = pathTo(target, node).length;
    while (current !== null && pathTo(current.ftree, nodeOf(current.ftree, keyOf(node))).length > depth) {
      current = swapper.swap(current, keyOf(node));
    }
  }
  return current;
}

/** Sifting, as for decision diagrams: lifts each node in turn, and leaves it where the whole was smallest. */
function sift(input: Factorisation, swapper: Swapper, control: Control): Factorisation {
  const attributes = visible(nodesOf(input.ftree)).map(keyOf).reverse();
  let best = input;
  for (let turn = 0, idle = 0; idle < attributes.length; turn++) {
    checkAborted(control);
    const lifted = lift(best, attributes[turn % attributes.length], swapper);
    idle = lifted === best ? idle + 1 : 1;
    best = lifted;
  }
  return best;
}

/** Never raises s(T), which keeps join keys above the columns that they join. */
function lift(input: Factorisation, attribute: Attribute, swapper: Swapper): Factorisation {
  const total = storedValues(input);
  let best = input;
  let least = total;
  for (let current: Factorisation | null = input; ; ) {
    const parent = parentOf(current.ftree, nodeOf(current.ftree, attribute));
    if (parent === null || treeCost(swapTree(current.ftree, attribute)) > treeCost(input.ftree)) return best;
    const margin = parentOf(current.ftree, parent) === null ? MARGIN.root : MARGIN.inner;
    current = swapper.swap(current, attribute);
    if (current === null || storedValues(current) > MAX_GROWTH * total) return best;
    if (storedValues(current) < least - margin * total) [best, least] = [current, storedValues(current)];
  }
}

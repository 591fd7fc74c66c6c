import { branchOf, type Factorisation } from '../../factorisation/factorisation.js';
import { linksOf, totalLength } from '../../factorisation/indexes.js';
import { minimise } from '../../factorisation/minimise.js';
import { storedValues } from '../../factorisation/sizes.js';
import { type FNode, keyOf, nodeOf, nodesOf, parentOf, visible } from '../../ftree/ftree.js';
import { swap } from '../../operators/swap.js';
import type { Budget } from './budget.js';
import { footprint } from './footprint.js';

/** Steps to swap and minimise, for each value or link and for each node. */
const STEPS_PER_ITEM = 12;
const STEPS_PER_NODE = 8000;
/** The share of the values that a swap must save. The root was chosen for joins too, so it stays unless much is won. */
const LEAST_GAIN = 0.03;
const LEAST_GAIN_AT_ROOT = 0.25;
/** Smaller savings are accidents of a small table. */
const LEAST_VALUES_SAVED = 32;

/**
 * Keeps the swaps that make a minimised factorisation smaller. The probes cannot see which unions happen to be equal,
 * but once a table has shrunk, trying is cheap. For one that has not, the budget allows no swap.
 */
export function polish(input: Factorisation, budget: Budget): Factorisation {
  let best = input;
  for (let before: Factorisation | null = null; before !== best; ) {
    before = best;
    for (const attribute of visible(nodesOf(best.ftree)).map(keyOf)) {
      if (!budget.allows(stepsToMinimise(best))) return best;
      best = swappedIfSmaller(best, nodeOf(best.ftree, attribute), budget);
    }
  }
  return best;
}

function stepsToMinimise(input: Factorisation): number {
  return STEPS_PER_ITEM * footprint(input) + STEPS_PER_NODE * nodesOf(input.ftree).length;
}

function swappedIfSmaller(input: Factorisation, node: FNode, budget: Budget): Factorisation {
  const parent = parentOf(input.ftree, node);
  const branch = branchOf(input, node);
  if (parent === null || branch.unions.offsets === null) return input;
  const pairs = totalLength(branch.unions.offsets, linksOf(branch));
  const steps = stepsToMinimise(input) + STEPS_PER_ITEM * pairs * (parent.children.length + node.children.length);
  if (!budget.allows(steps)) return input;
  budget.charge(steps);
  const swapped = minimise(swap(input, keyOf(node)));
  const values = storedValues(input);
  const gain = parentOf(input.ftree, parent) === null ? LEAST_GAIN_AT_ROOT : LEAST_GAIN;
  const saves = values - storedValues(swapped) >= Math.max(gain * values, LEAST_VALUES_SAVED);
  return saves && footprint(swapped) <= footprint(input) ? swapped : input;
}

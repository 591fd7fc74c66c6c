/** How the factorisation in the proposed order stands against what the table's own column order gives. */
import { branchOf, type Factorisation } from '../../factorisation/factorisation.js';
import { minimise } from '../../factorisation/minimise.js';
import { singletons, storedValues } from '../../factorisation/sizes.js';
import { type FNode, keyOf, nodesOf, visible } from '../../ftree/ftree.js';
import { footprint } from './footprint.js';

/**
 * Whether the path in column order cannot have fewer values. It cannot where the f-tree keeps that order, since two
 * subtrees that are equal on the path are equal in every branch cut from it.
 */
export function surelyNoLarger(found: Factorisation, names: readonly string[]): boolean {
  const nodes = visible(nodesOf(found.ftree));
  const positions = new Map(names.map((name, position) => [name, position]));
  const positionOf = (node: FNode): number => positions.get(keyOf(node)) as number;
  const keepsOrder = (node: FNode): boolean =>
    visible(node.children).every((child) => positionOf(child) > positionOf(node));
  const holdsValuesOnce = (node: FNode): boolean => {
    const { entryCount, dictionary, values } = branchOf(found, node).unions;
    return entryCount === dictionary.size || (entryCount === dictionary.size + 1 && values.includes(dictionary.size));
  };
  return nodes.every(keepsOrder) || nodes.every(holdsValuesOnce);
}

const CLEAR_GAIN = 0.9;
/** The paper's size, with nothing shared, is what branching reduces. */
const CLEAR_BRANCHING = 0.6;

/**
 * The table's own column order is likely to suit its queries, so another must be clearly smaller, or branch more at
 * much the same size. `own` has no more values than `path` has once minimised, and nor has the result.
 */
export function better(proposed: Factorisation, own: Factorisation, path: Factorisation): Factorisation {
  const ratio = (size: (input: Factorisation) => number | bigint): number => Number(size(proposed)) / Number(size(own));
  const [values, items] = [storedValues, footprint].map(ratio);
  const smaller = Math.min(values, items) < CLEAR_GAIN && Math.max(values, items) <= 1;
  if (smaller) return proposed;
  const branchesMore = Math.max(values, items) * CLEAR_GAIN <= 1 && ratio(singletons) < CLEAR_BRANCHING;
  return branchesMore && (values <= 1 || storedValues(proposed) <= storedValues(minimise(path))) ? proposed : own;
}

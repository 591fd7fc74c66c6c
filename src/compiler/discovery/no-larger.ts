import { branchOf, type Factorisation } from '../../factorisation/factorisation.js';
import { minimise } from '../../factorisation/minimise.js';
import { storedValues } from '../../factorisation/sizes.js';
import { type FNode, keyOf, nodesOf, visible } from '../../ftree/ftree.js';
import type { FlatTable } from '../../values/flat-table.js';
import { factoriseTable } from '../from-table.js';
import type { Count } from './counts.js';

/** `found`, or the path in column order if that has fewer values. The path is built only where it might. */
export function noLargerThanPath(found: Factorisation, table: FlatTable, counts: readonly Count[]): Factorisation {
  const nodes = visible(nodesOf(found.ftree));
  if (nodes.every((node) => holdsValuesOnce(found, node))) return found;
  // Two subtrees that are equal on the path are equal in every branch cut from it, unless one count among several
  // took in factors from above.
  const plainCounts = counts.length === 1 || counts.every((count) => count.factors.length === 1);
  if (plainCounts && followsColumnOrder(nodes, table.names)) return found;
  const path = minimise(factoriseTable(table));
  return storedValues(found) <= storedValues(path) ? found : path;
}

function holdsValuesOnce(input: Factorisation, node: FNode): boolean {
  const { entryCount, dictionary, values } = branchOf(input, node).unions;
  return entryCount === dictionary.size || (entryCount === dictionary.size + 1 && values.includes(dictionary.size));
}

function followsColumnOrder(nodes: readonly FNode[], names: readonly string[]): boolean {
  const positions = new Map(names.map((name, position) => [name, position]));
  const positionOf = (node: FNode): number => positions.get(keyOf(node)) ?? 0;
  return nodes.every((node) => visible(node.children).every((child) => positionOf(child) > positionOf(node)));
}

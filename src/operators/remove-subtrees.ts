import { Branch, branchOf, emptied, type Factorisation } from '../factorisation/factorisation.js';
import { hangCounts, type NewCount } from '../ftree/attributes.js';
import { type FNode, hiddenAttribute, keyOf, parentOf, subtreeNodes } from '../ftree/ftree.js';
import { linkedThrough, removeSubtreesTree } from '../ftree/project.js';
import { isUnit, subtreeTally } from './tallies.js';

/**
 * Removes whole subtrees, without reading their values. Unless `distinct`, a hidden node takes the place of each,
 * with its row count and aggregates: the aggregation operator (γ) of Bakibayev, Kočiský, Olteanu and Závodný (2013).
 */
export function removeSubtrees(input: Factorisation, tops: readonly FNode[], distinct: boolean): Factorisation {
  const ftree = removeSubtreesTree(input.ftree, tops);
  if (input.empty) return emptied(input, ftree);
  const branches = new Map(input.branches);
  const counts: NewCount[] = [];
  for (const top of tops) {
    const removed = subtreeNodes([top]);
    for (const node of removed) branches.delete(keyOf(node));
    const tally = distinct ? null : subtreeTally(input, top);
    if (tally === null || isUnit(tally)) continue;
    const old = branchOf(input, top);
    const parent = parentOf(input.ftree, top);
    const attribute = hiddenAttribute();
    branches.set(attribute, new Branch(tally, () => old.links, old.tight));
    counts.push({ attribute, parent: parent && keyOf(parent), set: linkedThrough(input.ftree, removed) });
  }
  return { ftree: hangCounts(ftree, counts), branches, empty: false };
}

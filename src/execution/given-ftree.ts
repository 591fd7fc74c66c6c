/** `--ftree` on a factorisation. */
import type { Control } from '../errors/control.js';
import type { Factorisation } from '../factorisation/factorisation.js';
import { withoutHidden } from '../ftree/attributes.js';
import { type FNode, type FTree, keyOf, nodeOf, nodesOf, parentOf } from '../ftree/ftree.js';
import { normaliseTree } from '../ftree/restructure.js';
import { formatFTree } from '../ftree/text.js';
import { pushDown } from '../operators/push-down.js';
import { restructure } from '../operators/restructure.js';

/**
 * The same relation over the f-tree with these roots, normalised as the source relations alone would have it.
 * Restructuring also lifts what discovery found to be independent in the data, so those nodes are put back.
 */
export function overGivenFTree(input: Factorisation, roots: readonly FNode[], { onNotice }: Control): Factorisation {
  const lifted = restructure(input, roots);
  const wanted = normalisedByRelations({ ...withoutHidden(lifted.ftree), roots });
  let current = lifted;
  for (const node of nodesOf(wanted)) {
    const parent = parentOf(wanted, node);
    const { ftree } = current;
    if (parent === null || parentOf(ftree, nodeOf(ftree, keyOf(node))) === nodeOf(ftree, keyOf(parent))) continue;
    const lowered = pushDown(current, keyOf(node), keyOf(parent));
    const dependencies = [...ftree.dependencies, [keyOf(parent), keyOf(node)]];
    current = { ...lowered, ftree: { ...lowered.ftree, dependencies } };
  }
  const result = current === lifted ? lifted : restructure(current, roots);
  if (wanted.roots !== roots) {
    onNotice?.(`The f-tree is normalised to ${formatFTree(result.ftree)}, since a node did not depend on its parent.`);
  }
  return result;
}

function normalisedByRelations(tree: FTree): FTree {
  const constants = new Set(tree.constants);
  const relations = tree.relations.map((relation) => relation.filter((attribute) => !constants.has(attribute)));
  return normaliseTree({ ...tree, dependencies: [...tree.dependencies, ...relations] });
}

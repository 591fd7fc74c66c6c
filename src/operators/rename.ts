import { type Branch, branchOf, type Factorisation } from '../factorisation/factorisation.js';
import { relabelTree } from '../ftree/attributes.js';
import { type Attribute, type AttributeSet, hiddenAttribute, isHidden, keyOf, nodesOf } from '../ftree/ftree.js';

/**
 * Gives each visible attribute new names: one renames it, several repeat it, and none drops it. Every node must
 * keep a name. Hidden nodes get fresh ones, so that a factorisation can be joined with a renamed copy of itself.
 */
export function relabel(input: Factorisation, namesOf: (attribute: Attribute) => AttributeSet): Factorisation {
  const ftree = relabelTree(input.ftree, (attribute) =>
    isHidden(attribute) ? [hiddenAttribute()] : namesOf(attribute),
  );
  const renamed = nodesOf(ftree);
  const branches = new Map<Attribute, Branch>();
  for (const [i, node] of nodesOf(input.ftree).entries()) branches.set(keyOf(renamed[i]), branchOf(input, node));
  return { ftree, branches, empty: input.empty };
}

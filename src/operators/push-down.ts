/** The reverse of push-up. Results are not normalised: the caller goes on to make the nodes depend on each other. */
import { Draft } from '../factorisation/draft.js';
import { Branch, emptied, type Factorisation } from '../factorisation/factorisation.js';
import { linksOf } from '../factorisation/indexes.js';
import { dependentAncestors } from '../ftree/dependencies.js';
import {
  type Attribute,
  type AttributeSet,
  addChildren,
  isAncestor,
  keyOf,
  nodeOf,
  parentOf,
  pathTo,
  replaceNode,
} from '../ftree/ftree.js';
import { carry, separate } from './carry.js';
import { swap } from './swap.js';

/** Moves the subtree at `top` under `target`, which lies below its parent in another branch. It is shared, not copied. */
export function pushDown(input: Factorisation, top: Attribute, target: Attribute): Factorisation {
  const [moved, below] = [nodeOf(input.ftree, top), nodeOf(input.ftree, target)];
  const parent = parentOf(input.ftree, moved);
  if (parent === below) return input;
  const cut = replaceNode(input.ftree, moved, []);
  const ftree = addChildren(cut, nodeOf(cut, target), [moved]);
  if (input.empty) return emptied(input, ftree);
  const draft = new Draft(input);
  draft.tighten(parent);
  const branch = draft.branch(moved);
  const cases = carry(draft, parent, { items: linksOf(branch), bound: branch.unions.unionCount }, below);
  draft.set(moved, new Branch(branch.unions, separate(draft, below, cases), branch.tight));
  return draft.finish(ftree);
}

/** Pushes branches down until these attributes lie on one path. */
export function onOnePath(input: Factorisation, attributes: AttributeSet): Factorisation {
  let current = input;
  let lowest = attributes[0];
  for (const attribute of attributes) {
    const { ftree } = current;
    const [held, node] = [nodeOf(ftree, lowest), nodeOf(ftree, attribute)];
    if (held === node || isAncestor(ftree, node, held)) continue;
    if (!isAncestor(ftree, held, node)) {
      const above = new Set(pathTo(ftree, held).map(keyOf));
      current = lifted(current, attribute, above);
      const branch = pathTo(current.ftree, nodeOf(current.ftree, attribute))
        .map(keyOf)
        .filter((key) => !above.has(key));
      current = pushDown(current, branch[0], lowest);
    }
    lowest = attribute;
  }
  return current;
}

/**
 * Swaps `attribute` towards the top of its branch, below the nodes `above`, for as long as that unshares nothing.
 * Each node that it passes is one less to be unshared for each value that it is paired with.
 */
function lifted(input: Factorisation, attribute: Attribute, above: ReadonlySet<Attribute>): Factorisation {
  for (let current = input; ; current = swap(current, attribute)) {
    const { ftree } = current;
    const node = nodeOf(ftree, attribute);
    const parent = parentOf(ftree, node);
    if (parent === null || above.has(keyOf(parent))) return current;
    const key = dependentAncestors(ftree, node);
    if (!dependentAncestors(ftree, parent).every((ancestor) => key.includes(ancestor))) return current;
  }
}

/** The reverse of push-up. Results are not normalised: the caller goes on to make the nodes depend on each other. */
import { Draft } from '../factorisation/draft.js';
import { Branch, emptied, type Factorisation } from '../factorisation/factorisation.js';
import { linksOf } from '../factorisation/indexes.js';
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
      const shared = new Set(pathTo(ftree, held));
      current = pushDown(current, keyOf(pathTo(ftree, node).filter((step) => !shared.has(step))[0]), lowest);
    }
    lowest = attribute;
  }
  return current;
}

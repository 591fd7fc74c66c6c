import { Draft } from '../factorisation/draft.js';
import { Branch, type Factorisation } from '../factorisation/factorisation.js';
import { gather, linksOf, unionsUnder } from '../factorisation/indexes.js';
import type { Attribute } from '../ftree/ftree.js';
import { childAndParent, pushUpTree } from '../ftree/restructure.js';

/**
 * Push-up (ψ, section 3.1): makes `child` a sibling of its parent, on which its subtree must not depend.
 *
 *     a                 a        b
 *     ├─ underA    =>   └─ underA
 *     └─ b
 */
export function pushUp(input: Factorisation, child: Attribute): Factorisation {
  const ftree = pushUpTree(input.ftree, child);
  const [b, a] = childAndParent(input.ftree, child, 'push up');
  const draft = new Draft(input);
  draft.set(b, pushedUp(draft.branch(b), draft.branch(a)));
  return draft.finish(ftree);
}

/** `child` beside `parent`. All entries of one of the parent's unions have equal subtrees, so the first one's will do. */
export function pushedUp(child: Branch, parent: Branch): Branch {
  const links = (): Int32Array | null => {
    const { offsets } = parent.unions;
    if (offsets !== null) return unionsUnder(child, gather(offsets, linksOf(parent)));
    return parent.links === null ? child.links : unionsUnder(child, parent.links);
  };
  return new Branch(child.unions, links, false);
}

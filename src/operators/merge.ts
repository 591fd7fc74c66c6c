import { Draft, relinked } from '../factorisation/draft.js';
import { emptied, type Factorisation } from '../factorisation/factorisation.js';
import { linksOf } from '../factorisation/indexes.js';
import { type Attribute, nodeOf, parentOf } from '../ftree/ftree.js';
import { mergeTree } from '../ftree/select.js';
import { carry } from './carry.js';
import { checkSameType } from './checks.js';
import { intersect } from './intersect.js';
import { normalise } from './normalise.js';

/**
 * Merge (μ, section 3.3): the selection `a = b` on siblings, which become one node.
 *
 *     a            b               a=b
 *     └─ underA    └─ underB  =>   ├─ underA
 *                                  └─ underB
 *
 * `b` may also be a sibling of an ancestor of `a`. Its subtrees are then shared under `a`, not copied.
 */
export function merge(input: Factorisation, a: Attribute, b: Attribute): Factorisation {
  const ftree = mergeTree(input.ftree, a, b);
  checkSameType(input, a, b);
  if (input.empty) return normalise(emptied(input, ftree));
  const [kept, moved] = [nodeOf(input.ftree, a), nodeOf(input.ftree, b)];
  const parent = parentOf(input.ftree, moved);
  const draft = new Draft(input);
  draft.tighten(parent);
  const other = draft.branch(moved);
  const cases = carry(draft, parent, { items: linksOf(other), bound: other.unions.unionCount }, kept);
  const { offsets, entries } = intersect([
    { unions: draft.branch(kept).unions, listed: cases.unions },
    { unions: other.unions, listed: cases.tags },
  ]);
  draft.prune(kept, cases.links, offsets, entries[0]);
  for (const child of moved.children) draft.set(child, relinked(draft.branch(child), entries[1]));
  return normalise(draft.finish(ftree));
}

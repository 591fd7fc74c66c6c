/**
 * A shared union stands under many entries. Before an operator can treat it differently under each, it needs a
 * copy for each case. A tag names the case, and carrying it down unshares one path, only as far as the tags differ.
 */

import type { Draft } from '../factorisation/draft.js';
import { ascending, entriesOf, gather, spread, totalLength } from '../factorisation/indexes.js';
import { type Bounded, numberPairs } from '../factorisation/numbering.js';
import { integers } from '../factorisation/scratch.js';
import { type FNode, pathTo } from '../ftree/ftree.js';

/** Told how many entries are about to be made or visited. It may throw, to stop that. */
export type OnVisit = (entries: number) => void;

/** The distinct pairs of a tag and a union of some node. */
export interface Cases {
  /** For each entry of the node's parent, its case. Null if that is its position. */
  readonly links: Int32Array | null;
  readonly unions: Int32Array;
  readonly tags: Int32Array;
}

/**
 * Carries a tag for each entry of `top`, or one tag if it is null, down to the unions of `bottom`, which it leaves
 * as they are. The draft must be tight down to `top`.
 */
export function carry(draft: Draft, top: FNode | null, tags: Bounded, bottom: FNode, onVisit?: OnVisit): Cases {
  const path = pathTo(draft.ftree, bottom);
  let { items } = tags;
  for (const node of path.slice(top === null ? 0 : path.indexOf(top) + 1, -1)) {
    items = separate(draft, node, casesAt(draft, node, { items, bound: tags.bound }), onVisit);
  }
  return casesAt(draft, bottom, { items, bound: tags.bound });
}

/** Gives `node` a union of its own for each case. Returns the tag of each of its entries. */
export function separate(draft: Draft, node: FNode, cases: Cases, onVisit?: OnVisit): Int32Array {
  const { unions, links, tight } = draft.branch(node);
  if (links === null) return spread(cases.tags, unions.offsets);
  if (tight && cases.unions.length === unions.unionCount) {
    const tags = integers(unions.unionCount);
    for (let i = 0; i < tags.length; i++) tags[cases.unions[i]] = cases.tags[i];
    return spread(tags, unions.offsets);
  }
  onVisit?.(totalLength(unions.offsets, cases.unions));
  const picked = entriesOf(unions.offsets, cases.unions);
  draft.pick(node, cases.links, picked, tight);
  return spread(cases.tags, picked.offsets);
}

function casesAt(draft: Draft, node: FNode, tags: Bounded): Cases {
  const { unions, links } = draft.branch(node);
  if (links === null) return { links, unions: ascending(unions.unionCount), tags: tags.items };
  const { numbers, firsts } = numberPairs(tags, { items: links, bound: unions.unionCount });
  if (firsts.length === links.length) return { links: null, unions: links, tags: tags.items };
  return { links: numbers, unions: gather(links, firsts), tags: gather(tags.items, firsts) };
}

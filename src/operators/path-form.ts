/** Some nodes of a factorisation as one path from the root, with subtrees shared: a trie that can be searched. */
import { branchOf, type Factorisation, unionsAt } from '../factorisation/factorisation.js';
import type { Weights } from '../factorisation/weights.js';
import {
  type Attribute,
  type AttributeSet,
  type FNode,
  hasAttribute,
  isHiddenNode,
  keyOf,
  nodeOf,
  nodesOf,
} from '../ftree/ftree.js';
import { withCopy } from './extend.js';
import { pushDown } from './push-down.js';
import { raise } from './restructure.js';
import { productTally, tallied } from './tallies.js';
import type { Trace } from './trace.js';

export interface PathForm {
  /** Not normalised. Any other subtrees hang from the path or beside it. */
  readonly factorisation: Factorisation;
  /** An attribute of each node of the path, from the root down. */
  readonly path: AttributeSet;
}

/** A path with a node for each of these attributes, in order. Where two share a node, the second gets a copy. */
export function pathForm(input: Factorisation, attributes: AttributeSet, trace?: Trace): PathForm {
  const seen = new Set<Attribute>();
  let current = input;
  const path = attributes.map((attribute) => {
    const key = keyOf(nodeOf(input.ftree, attribute));
    if (seen.size < seen.add(key).size) return attribute;
    let copy = `#${attribute}`;
    while (hasAttribute(current.ftree, copy)) copy += "'";
    current = withCopy(current, copy, attribute);
    return copy;
  });
  current = raise(current, path, trace);
  for (let i = 1; i < path.length; i++) current = pushDown(current, path[i], path[i - 1]);
  return { factorisation: current, path };
}

export interface CountedPath extends PathForm {
  /** For each entry of the last node, or the one row if there is none, how often its row occurs. Null for once. */
  readonly counts: Weights | null;
}

/** Brings all the counts of a non-empty factorisation, whose visible nodes are all on the path, to its end. */
export function withCounts({ factorisation, path }: PathForm): CountedPath {
  const hidden = nodesOf(factorisation.ftree).filter(isHiddenNode);
  const last = path.at(-1);
  const lowered =
    last === undefined
      ? factorisation
      : hidden.map(keyOf).reduce((f, count) => pushDown(f, count, last), factorisation);
  const entries = last === undefined ? 1 : unionsAt(lowered, last).entryCount;
  const children = hidden.map((node: FNode) => tallied(branchOf(lowered, node)));
  return { factorisation: lowered, path, counts: productTally(children, entries).counts };
}

/** The cost based on estimates (section 4.1), for factorisations with shared subtrees. */
import type { FTree } from '../ftree/ftree.js';
import { cardinality } from './cardinality.js';
import { keyLabels, type Label, MAX_KEY, ROOT, type Shape, shapeOf } from './shape.js';
import type { Statistics } from './statistics.js';

/** The values that a factorisation over `tree` stores, with each subtree held once for each tuple over its key. */
export function estimateSize(tree: FTree, statistics: Statistics): number {
  return shapeSize(shapeOf(tree, statistics));
}

export function shapeSize(shape: Shape): number {
  let size = 0;
  for (let node = 0; node < shape.parents.length; node++)
    if (shape.parents[node] >= ROOT) size += nodeSize(shape, node);
  return size;
}

export function nodeSize(shape: Shape, node: number): number {
  const label = shape.labels[node];
  const key = keyLabels(shape, node, shape.below[node]);
  return Math.min(cardinality([label, ...key]), measuredEntries(label, key));
}

/** A node that still has the key that it was measured with keeps its arrays, with whatever they share. */
function measuredEntries(label: Label, key: readonly Label[]): number {
  for (const { source, position } of label.equal) {
    const { keySize, entries } = source.statistics.nodes[position];
    const wasAbove = (above: Label): boolean => above.equal.some((o) => o.source === source && o.position < position);
    if (key.length === Math.min(keySize, MAX_KEY) && key.every(wasAbove)) return entries;
  }
  return Number.POSITIVE_INFINITY;
}

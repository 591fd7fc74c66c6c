import { edgeCover } from './edge-cover.js';
import { type Attribute, type AttributeSet, type FNode, type FTree, isHiddenNode } from './ftree.js';

const masks = new WeakMap<readonly AttributeSet[], Map<Attribute, bigint>>();
const costs = new WeakMap<FTree, number>();

/** For each attribute, the bit mask of the sets that hold it. */
export function setMasks(sets: readonly AttributeSet[]): ReadonlyMap<Attribute, bigint> {
  let found = masks.get(sets);
  if (found === undefined) {
    found = new Map();
    let bit = 1n;
    for (const set of sets) {
      for (const attribute of set) found.set(attribute, (found.get(attribute) ?? 0n) | bit);
      bit <<= 1n;
    }
    masks.set(sets, found);
  }
  return found;
}

/**
 * Gives the mask of the relations that cover a node, or 0 for a constant. An attribute in no relation is a
 * relation of its own, so ask once for each node.
 */
export function coveringRelations(tree: FTree): (node: FNode) => bigint {
  const relations = setMasks(tree.relations);
  const constants = new Set(tree.constants);
  let spare = tree.relations.length;
  return ({ attributes }) => {
    let mask = 0n;
    for (const attribute of attributes) {
      if (constants.has(attribute)) return 0n;
      mask |= relations.get(attribute) ?? 1n << BigInt(spare++);
    }
    return mask;
  };
}

/** The paper's s(T): the greatest fractional edge cover number of a path from a root to a leaf. */
export function treeCost(tree: FTree): number {
  let cost = costs.get(tree);
  if (cost === undefined) {
    cost = greatestCover(tree.roots, [], coveringRelations(tree));
    costs.set(tree, cost);
  }
  return cost;
}

/** `path` holds the different masks above `nodes`, and is left as it was found. */
function greatestCover(nodes: readonly FNode[], path: bigint[], relationsOf: (node: FNode) => bigint): number {
  let greatest = -1;
  for (const node of nodes) {
    if (isHiddenNode(node)) continue;
    const mask = relationsOf(node);
    const added = !path.includes(mask);
    if (added) path.push(mask);
    greatest = Math.max(greatest, greatestCover(node.children, path, relationsOf));
    if (added) path.pop();
  }
  return greatest < 0 ? edgeCover(path) : greatest;
}

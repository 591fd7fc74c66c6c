import { branchOf, type Factorisation } from '../factorisation/factorisation.js';
import {
  type AttributeSet,
  type FNode,
  type FTree,
  isHiddenNode,
  keyOf,
  nodeOf,
  nodesOf,
  parentOf,
  subtreeNodes,
  visible,
} from '../ftree/ftree.js';
import { absorb } from '../operators/absorb.js';
import { normalise } from '../operators/normalise.js';
import { raise } from '../operators/restructure.js';

/**
 * Sorts the trees of the inputs into the order of `target`, each swap being one pass of a radix sort.
 * Afterwards each node's parent lies strictly above it in `target`. A tree already in order keeps its arrays.
 */
export function conform(inputs: readonly Factorisation[], target: FTree): Factorisation[] {
  const ranks = new Map(nodesOf(target).map((node, rank) => [node, rank]));
  const rankOf = (node: FNode): number => ranks.get(nodeOf(target, keyOf(node))) as number;
  const sort = (input: Factorisation): Factorisation => {
    const order = visible(nodesOf(input.ftree)).toSorted((a, b) => rankOf(a) - rankOf(b));
    const sorted = raise(input, order.map(keyOf));
    for (const node of visible(nodesOf(sorted.ftree))) {
      const parent = parentOf(sorted.ftree, node);
      if (parent !== null && rankOf(parent) === rankOf(node)) return sort(absorb(sorted, keyOf(parent), keyOf(node)));
    }
    return sorted;
  };
  return inputs.flatMap((input) => treesOf(normalise(input))).map(sort);
}

/** A forest as one factorisation for each of its trees. */
function treesOf(input: Factorisation): Factorisation[] {
  const { roots, dependencies } = input.ftree;
  if (roots.length <= 1) return [input];
  const setsOf = new Map<string, AttributeSet[]>();
  const trees = roots.map((root): Factorisation => {
    const sets: AttributeSet[] = [];
    const nodes = subtreeNodes([root]);
    for (const node of nodes) for (const attribute of node.attributes) setsOf.set(attribute, sets);
    return {
      ftree: { roots: [root], dependencies: sets, relations: [], constants: [] },
      branches: new Map(nodes.map((node) => [keyOf(node), branchOf(input, node)])),
      empty: input.empty,
    };
  });
  for (const set of dependencies) setsOf.get(set[0])?.push(set);
  return trees;
}

/** Whether `node` of an input, with all below it, already has the shape of `wanted` in the target. */
export function hasShapeOf(node: FNode, wanted: FNode, target: FTree): boolean {
  const children = node.children.filter((child) => !isHiddenNode(child));
  if (node.attributes.length !== wanted.attributes.length || children.length !== wanted.children.length) return false;
  return children.every((child) => {
    const place = nodeOf(target, keyOf(child));
    return parentOf(target, place) === wanted && hasShapeOf(child, place, target);
  });
}

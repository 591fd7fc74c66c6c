/** What the product and the selections of sections 3.2 and 3.3 do to an f-tree. */
import { FdbError } from '../errors/fdb-error.js';
import {
  type Attribute,
  type FNode,
  type FTree,
  hasAttribute,
  isAncestor,
  nodeOf,
  nodesOf,
  parentOf,
  replaceNode,
  replaceNodes,
} from './ftree.js';
import { normaliseTree } from './restructure.js';

export function productTree(...trees: readonly FTree[]): FTree {
  const seen = new Set<Attribute>();
  for (const attribute of trees.flatMap((tree) => nodesOf(tree).flatMap((node) => node.attributes))) {
    if (seen.has(attribute)) {
      throw new FdbError('BAD_FTREE', `Two sides of a product have the attribute "${attribute}". Rename it in one.`);
    }
    seen.add(attribute);
  }
  return {
    roots: trees.flatMap((tree) => tree.roots),
    dependencies: trees.flatMap((tree) => tree.dependencies),
    relations: trees.flatMap((tree) => tree.relations),
    constants: trees.flatMap((tree) => tree.constants),
  };
}

/** Whether `mergeTree` applies: `b` is a sibling of `a`, or of one of its ancestors. */
export function canMerge(tree: FTree, a: FNode, b: FNode): boolean {
  return a !== b && isAncestor(tree, parentOf(tree, b), a) && !isAncestor(tree, b, a);
}

/**
 * Merges node `b` into node `a`. The paper merges siblings. Shared subtrees also allow a `b` whose parent is a
 * higher ancestor of `a` (a lookup merge): its subtrees then move down under `a`, and are not copied.
 */
export function mergeTree(tree: FTree, a: Attribute, b: Attribute): FTree {
  const [kept, moved] = [nodeOf(tree, a), nodeOf(tree, b)];
  if (!canMerge(tree, kept, moved)) {
    throw new FdbError(
      'BAD_FTREE',
      `Cannot merge "${a}" and "${b}": they are not siblings. Swap them up first, or absorb if one is above the other.`,
    );
  }
  const merged = {
    attributes: [...kept.attributes, ...moved.attributes],
    children: [...kept.children, ...moved.children],
  };
  return replaceNodes(
    tree,
    new Map([
      [kept, [merged]],
      [moved, []],
    ]),
  );
}

/** Absorbs `b` into its ancestor `a`, and leaves the f-tree to be normalised. */
export function absorbNode(tree: FTree, a: Attribute, b: Attribute): FTree {
  const lower = nodeOf(tree, b);
  if (!isAncestor(tree, nodeOf(tree, a), lower)) {
    throw new FdbError('BAD_FTREE', `Cannot absorb "${b}" into "${a}", which is not above it. Swap "${a}" up first.`);
  }
  const spliced = replaceNode(tree, lower, lower.children);
  const upper = nodeOf(spliced, a);
  return replaceNode(spliced, upper, [{ ...upper, attributes: [...upper.attributes, ...lower.attributes] }]);
}

export function absorbTree(tree: FTree, a: Attribute, b: Attribute): FTree {
  return normaliseTree(absorbNode(tree, a, b));
}

/** Marks the node of `attribute` as a constant, on which nothing depends, and leaves the f-tree to be normalised. */
export function fixNode(tree: FTree, attribute: Attribute): FTree {
  const { attributes } = nodeOf(tree, attribute);
  const freed = tree.dependencies.map((set) => set.filter((member) => !attributes.includes(member)));
  return {
    ...tree,
    dependencies: [...freed.filter((set) => set.length > 0), attributes],
    constants: [...new Set([...tree.constants, ...attributes])],
  };
}

/** The f-tree after a selection `attribute = constant`: the node is factored out as a root of its own. */
export function constantTree(tree: FTree, attribute: Attribute): FTree {
  return normaliseTree(fixNode(tree, attribute));
}

export function isConstant(tree: FTree, node: FNode): boolean {
  return tree.constants.some((attribute) => hasAttribute(tree, attribute) && nodeOf(tree, attribute) === node);
}

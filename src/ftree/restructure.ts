/** What the restructuring operators of section 3.1 do to an f-tree. operators/ has what they do to the columns. */
import { FdbError } from '../errors/fdb-error.js';
import { dependsOn } from './dependencies.js';
import { type Attribute, type FNode, type FTree, keyOf, nodeOf, parentOf, replaceNode } from './ftree.js';

/** The node of `child` and its parent. */
export function childAndParent(tree: FTree, child: Attribute, operator: string): [FNode, FNode] {
  const node = nodeOf(tree, child);
  const parent = parentOf(tree, node);
  if (parent !== null) return [node, parent];
  throw new FdbError('BAD_FTREE', `Cannot ${operator} "${child}": it is a root. Choose a node that has a parent.`);
}

export function pushUpTree(tree: FTree, child: Attribute): FTree {
  const [b, a] = childAndParent(tree, child, 'push up');
  if (dependsOn(tree, [a])(b)) {
    throw new FdbError(
      'BAD_FTREE',
      `Cannot push up "${child}": its subtree depends on its parent "${keyOf(a)}". Swap the two instead.`,
    );
  }
  return replaceNode(tree, a, [{ attributes: a.attributes, children: a.children.filter((node) => node !== b) }, b]);
}

/** Pushes every subtree up as far as it can go, from the leaves, and reports each push-up in turn. */
export function normaliseTree(tree: FTree, onPushUp?: (child: Attribute, parent: Attribute) => void): FTree {
  const lift = (node: FNode): FNode[] => {
    if (node.children.length === 0) return [node];
    const dependent = dependsOn(tree, [node]);
    const children: FNode[] = [];
    const lifted: FNode[] = [];
    // A plain loop: with flatMap's frames, a path of 2,000 nodes overflows the stack.
    for (const below of node.children)
      for (const child of lift(below)) (dependent(child) ? children : lifted).push(child);
    for (const child of lifted) onPushUp?.(keyOf(child), keyOf(node));
    const same = children.length === node.children.length && children.every((child, i) => child === node.children[i]);
    return [same ? node : { attributes: node.attributes, children }, ...lifted];
  };
  const roots = tree.roots.flatMap(lift);
  const same = roots.length === tree.roots.length && roots.every((root, i) => root === tree.roots[i]);
  return same ? tree : { ...tree, roots };
}

export function isNormalised(tree: FTree): boolean {
  return normaliseTree(tree) === tree;
}

export function swapTree(tree: FTree, child: Attribute): FTree {
  const [b, a] = childAndParent(tree, child, 'swap');
  const dependsOnA = dependsOn(tree, [a]);
  const underAB = b.children.filter(dependsOnA);
  const underB = b.children.filter((node) => !underAB.includes(node));
  const lowered = { attributes: a.attributes, children: [...a.children.filter((node) => node !== b), ...underAB] };
  return replaceNode(tree, a, [{ attributes: b.attributes, children: [lowered, ...underB] }]);
}

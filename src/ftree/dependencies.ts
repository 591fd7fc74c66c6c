import { FdbError } from '../errors/fdb-error.js';
import {
  type Attribute,
  type AttributeSet,
  type Equality,
  type FNode,
  type FTree,
  isAncestor,
  isHidden,
  nodeOf,
  pathTo,
  subtreeNodes,
} from './ftree.js';

const memberships = new WeakMap<readonly AttributeSet[], Map<Attribute, AttributeSet[]>>();

function membershipOf({ dependencies }: FTree): Map<Attribute, AttributeSet[]> {
  let membership = memberships.get(dependencies);
  if (membership === undefined) {
    membership = new Map();
    for (const set of dependencies) {
      for (const attribute of set) {
        const sets = membership.get(attribute);
        if (sets === undefined) membership.set(attribute, [set]);
        else sets.push(set);
      }
    }
    memberships.set(dependencies, membership);
  }
  return membership;
}

/** The dependency sets that have an attribute of any of these nodes. */
export function setsOf(tree: FTree, nodes: readonly FNode[]): Set<AttributeSet> {
  const membership = membershipOf(tree);
  const sets = new Set<AttributeSet>();
  for (const node of nodes) {
    for (const attribute of node.attributes) for (const set of membership.get(attribute) ?? []) sets.add(set);
  }
  return sets;
}

/** A test of whether a subtree shares a dependency set with any of `nodes`. */
export function dependsOn(tree: FTree, nodes: readonly FNode[]): (subtree: FNode) => boolean {
  return meetsSets(tree, setsOf(tree, nodes));
}

/** A test of whether a subtree has an attribute in any of `sets`, as they are when it is asked. */
export function meetsSets(tree: FTree, sets: ReadonlySet<AttributeSet>): (subtree: FNode) => boolean {
  const membership = membershipOf(tree);
  const test = (subtree: FNode): boolean =>
    subtree.attributes.some((attribute) => membership.get(attribute)?.some((set) => sets.has(set))) ||
    subtree.children.some(test);
  return test;
}

/** The ancestors that the subtree at `node` depends on, from the root down. Their values decide its union. */
export function dependentAncestors(tree: FTree, node: FNode): FNode[] {
  const reached = new Set([...setsOf(tree, subtreeNodes([node]))].flat());
  return pathTo(tree, node)
    .slice(0, -1)
    .filter((ancestor) => ancestor.attributes.some((attribute) => reached.has(attribute)));
}

/** Two of these attributes that are not on one path, or null if all are. */
export function offPath(tree: FTree, attributes: AttributeSet): Equality | null {
  let lowest = attributes[0];
  for (const attribute of attributes) {
    const [held, node] = [nodeOf(tree, lowest), nodeOf(tree, attribute)];
    if (held === node || isAncestor(tree, held, node)) lowest = attribute;
    else if (!isAncestor(tree, node, held)) return [lowest, attribute];
  }
  return null;
}

/** The lowest node of attributes that lie on one path. Null if there are none. */
export function lowestNode(tree: FTree, attributes: AttributeSet): FNode | null {
  let lowest: FNode | null = null;
  for (const attribute of attributes) {
    const node = nodeOf(tree, attribute);
    if (isAncestor(tree, lowest, node)) lowest = node;
  }
  return lowest;
}

/** Two dependent attributes in different branches, or null if the path constraint holds. */
export function breaksPathConstraint(tree: FTree): Equality | null {
  for (const set of tree.dependencies) {
    const pair = offPath(tree, set);
    if (pair !== null) return pair;
  }
  return null;
}

/** Refuses an f-tree that a user gave, naming the two attributes that break the path constraint. */
export function checkPathConstraint(tree: FTree): FTree {
  const pair = breaksPathConstraint(tree);
  if (pair === null) return tree;
  throw new FdbError(
    'BAD_FTREE',
    `The f-tree breaks the path constraint: "${pair[0]}" and "${pair[1]}" depend on each other, but lie in ` +
      'different branches. Put one of them under the other.',
  );
}

/** Leaves out empty sets, and sets that another contains. The set of a hidden count always stays, and covers none. */
export function maximalSets(sets: readonly AttributeSet[]): AttributeSet[] {
  const containing = new Map<Attribute, Set<Attribute>[]>();
  const kept = new Set<AttributeSet>();
  for (const set of sets.toSorted((a, b) => b.length - a.length)) {
    if (set.length === 0) continue;
    if (!set.some(isHidden)) {
      if (containing.get(set[0])?.some((larger) => set.every((attribute) => larger.has(attribute)))) continue;
      const members = new Set(set);
      for (const attribute of set) containing.set(attribute, [...(containing.get(attribute) ?? []), members]);
    }
    kept.add(set);
  }
  return sets.filter((set) => kept.delete(set));
}

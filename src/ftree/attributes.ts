import { lowestNode, maximalSets } from './dependencies.js';
import {
  type Attribute,
  type AttributeSet,
  addChildren,
  type FNode,
  type FTree,
  isHidden,
  isHiddenNode,
  keyOf,
  leaf,
  nodesOf,
  visible,
} from './ftree.js';

/**
 * Gives each attribute new names: one renames it, several repeat it, and none drops it.
 * Every node must keep a name, which then stands for a dropped attribute in the dependency sets and relations.
 */
export function relabelTree(tree: FTree, namesOf: (attribute: Attribute) => AttributeSet): FTree {
  const standIns = new Map<Attribute, Attribute>();
  const fixed = new Set(tree.constants);
  const constants: Attribute[] = [];
  const relabel = (node: FNode): FNode => {
    const names = node.attributes.map(namesOf);
    const attributes = names.flat();
    for (const [i, attribute] of node.attributes.entries()) standIns.set(attribute, names[i][0] ?? attributes[0]);
    if (node.attributes.some((attribute) => fixed.has(attribute))) constants.push(...attributes);
    return { attributes, children: node.children.map(relabel) };
  };
  const roots = tree.roots.map(relabel);
  const rename = (set: AttributeSet): AttributeSet => [...new Set(set.map((old) => standIns.get(old) ?? old))];
  return { roots, dependencies: tree.dependencies.map(rename), relations: tree.relations.map(rename), constants };
}

/** The f-tree that users and the optimiser see. */
export function withoutHidden(tree: FTree): FTree {
  if (!nodesOf(tree).some(isHiddenNode)) return tree;
  const strip = (nodes: readonly FNode[]): FNode[] =>
    visible(nodes).map(({ attributes, children }) => ({ attributes, children: strip(children) }));
  const dependencies = maximalSets(tree.dependencies.map((set) => set.filter((attribute) => !isHidden(attribute))));
  return { ...tree, roots: strip(tree.roots), dependencies };
}

/** Adds a leaf that depends on `set`, under the lowest attribute of the set. The set must lie on one path. */
export function addLeaf(tree: FTree, attribute: Attribute, set: AttributeSet): FTree {
  const grown = addChildren(tree, lowestNode(tree, set), [leaf(attribute)]);
  return { ...grown, dependencies: [...tree.dependencies, [...set, attribute]] };
}

/** A hidden node to be added under `parent`, or as a root. What it depends on must lie at or above its parent. */
export interface NewCount {
  readonly attribute: Attribute;
  readonly parent: Attribute | null;
  readonly set: AttributeSet;
}

export function hangCounts(tree: FTree, counts: readonly NewCount[]): FTree {
  if (counts.length === 0) return tree;
  const under = new Map<Attribute | null, FNode[]>();
  for (const { attribute, parent } of counts) under.set(parent, [...(under.get(parent) ?? []), leaf(attribute)]);
  const hang = (nodes: readonly FNode[], parent: Attribute | null): FNode[] => [
    ...nodes.map((node) => ({ attributes: node.attributes, children: hang(node.children, keyOf(node)) })),
    ...(under.get(parent) ?? []),
  ];
  const sets = counts.map(({ attribute, set }) => [...set, attribute]);
  return { ...tree, roots: hang(tree.roots, null), dependencies: [...tree.dependencies, ...sets] };
}

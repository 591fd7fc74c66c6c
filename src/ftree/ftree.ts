import { FdbError } from '../errors/fdb-error.js';
import { suggestion } from '../errors/nearest-name.js';

/** Unique within an f-tree. Any attribute of a node names that node. */
export type Attribute = string;
export type AttributeSet = readonly Attribute[];
export type Equality = readonly [Attribute, Attribute];

export interface FNode {
  /** An equivalence class: these attributes are equal in every row. Never empty. */
  readonly attributes: AttributeSet;
  readonly children: readonly FNode[];
}

/** An f-tree (section 2), with what is known of the relations that it may factorise. Immutable. */
export interface FTree {
  readonly roots: readonly FNode[];
  /** The relation is the join of its projections on these sets, so each must lie on one path: the path constraint. */
  readonly dependencies: readonly AttributeSet[];
  /** The edges of s(T): the source relations, cut down to the attributes that remain. */
  readonly relations: readonly AttributeSet[];
  /** Attributes that a selection fixed to one value. They do not count in s(T). */
  readonly constants: AttributeSet;
}

export const EMPTY_TREE: FTree = { roots: [], dependencies: [], relations: [], constants: [] };

const HIDDEN_MARK = '\0';
let hiddenCount = 0;

/**
 * A new name for a hidden count. A hidden node is a leaf with this one attribute. It belongs to one dependency
 * set, which has no other hidden attribute, and it takes no part in s(T), in f-tree text or in search.
 */
export function hiddenAttribute(): Attribute {
  return `${HIDDEN_MARK}${hiddenCount++}`;
}

export function isHidden(attribute: Attribute): boolean {
  return attribute.charCodeAt(0) === 0;
}

export function isHiddenNode(node: FNode): boolean {
  return isHidden(node.attributes[0]);
}

/** The attribute under which a factorisation keeps this node's columns. */
export function keyOf(node: FNode): Attribute {
  return node.attributes[0];
}

export function leaf(attribute: Attribute): FNode {
  return { attributes: [attribute], children: [] };
}

/** The f-tree of one flat relation: a path through its attributes in the order given. */
export function pathTree(attributes: AttributeSet): FTree {
  const roots = attributes.reduceRight<FNode[]>((children, attribute) => [{ attributes: [attribute], children }], []);
  const sets = attributes.length > 0 ? [attributes] : [];
  return { roots, dependencies: sets, relations: sets, constants: [] };
}

interface TreeIndex {
  readonly nodes: FNode[];
  readonly nodeOf: Map<Attribute, FNode>;
  readonly parentOf: Map<FNode, FNode>;
}

const indexes = new WeakMap<readonly FNode[], TreeIndex>();

function indexOf({ roots }: FTree): TreeIndex {
  let index = indexes.get(roots);
  if (index === undefined) {
    index = { nodes: subtreeNodes(roots), nodeOf: new Map(), parentOf: new Map() };
    for (const node of index.nodes) {
      for (const attribute of node.attributes) index.nodeOf.set(attribute, node);
      for (const child of node.children) index.parentOf.set(child, node);
    }
    indexes.set(roots, index);
  }
  return index;
}

/** The nodes of these subtrees, each before its children. */
export function subtreeNodes(roots: readonly FNode[], into: FNode[] = []): FNode[] {
  for (const root of roots) {
    into.push(root);
    subtreeNodes(root.children, into);
  }
  return into;
}

/** Every node, hidden ones too, each before its children. */
export function nodesOf(tree: FTree): readonly FNode[] {
  return indexOf(tree).nodes;
}

export function visible(nodes: readonly FNode[]): FNode[] {
  return nodes.filter((node) => !isHiddenNode(node));
}

/** Every attribute but the hidden ones. */
export function attributesOf(tree: FTree): Attribute[] {
  return visible(nodesOf(tree)).flatMap((node) => node.attributes);
}

export function hasAttribute(tree: FTree, attribute: Attribute): boolean {
  return indexOf(tree).nodeOf.has(attribute);
}

export function nodeOf(tree: FTree, attribute: Attribute): FNode {
  const node = indexOf(tree).nodeOf.get(attribute);
  if (node !== undefined) return node;
  const hint = suggestion(attribute, attributesOf(tree));
  throw new FdbError('UNKNOWN_COLUMN', `The f-tree has no attribute "${attribute}".${hint}`);
}

/** Null for a root. */
export function parentOf(tree: FTree, node: FNode): FNode | null {
  return indexOf(tree).parentOf.get(node) ?? null;
}

/** From a root down to `node`, both included. */
export function pathTo(tree: FTree, node: FNode): FNode[] {
  const path: FNode[] = [];
  for (let at: FNode | null = node; at !== null; at = parentOf(tree, at)) path.push(at);
  return path.reverse();
}

/** Whether `upper` lies strictly above `lower`. Null stands above every root. */
export function isAncestor(tree: FTree, upper: FNode | null, lower: FNode): boolean {
  for (let at = parentOf(tree, lower); at !== null; at = parentOf(tree, at)) if (at === upper) return true;
  return upper === null;
}

/** Puts other subtrees, or none, in the places of some nodes. A replacement is not searched for further nodes. */
export function replaceNodes(tree: FTree, replacements: ReadonlyMap<FNode, readonly FNode[]>): FTree {
  const above = new Set([...replacements.keys()].flatMap((node) => pathTo(tree, node)));
  const rewrite = (nodes: readonly FNode[]): FNode[] => {
    const rewritten: FNode[] = [];
    for (const node of nodes) {
      const replacement = replacements.get(node);
      if (replacement !== undefined) rewritten.push(...replacement);
      else rewritten.push(above.has(node) ? { attributes: node.attributes, children: rewrite(node.children) } : node);
    }
    return rewritten;
  };
  return { ...tree, roots: rewrite(tree.roots) };
}

export function replaceNode(tree: FTree, node: FNode, replacement: readonly FNode[]): FTree {
  return replaceNodes(tree, new Map([[node, replacement]]));
}

/** Hangs subtrees under `parent`, or beside the roots if it is null. */
export function addChildren(tree: FTree, parent: FNode | null, children: readonly FNode[]): FTree {
  if (parent === null) return { ...tree, roots: [...tree.roots, ...children] };
  return replaceNode(tree, parent, [{ attributes: parent.attributes, children: [...parent.children, ...children] }]);
}

/** What projection (section 3.4) does to an f-tree. */
import { relabelTree } from './attributes.js';
import { dependsOn, maximalSets, meetsSets, setsOf } from './dependencies.js';
import {
  type Attribute,
  type AttributeSet,
  EMPTY_TREE,
  type FNode,
  type FTree,
  isHidden,
  isHiddenNode,
  keyOf,
  nodeOf,
  nodesOf,
  replaceNode,
  replaceNodes,
  subtreeNodes,
  visible,
} from './ftree.js';
import { swapTree } from './restructure.js';

/** One move of a projection. Its nodes belong to the f-tree that it was found in. */
export type ProjectionStep =
  /** Removes a subtree that has no wanted attribute. */
  | { readonly kind: 'subtree'; readonly top: FNode }
  /** Removes a run of unwanted nodes above `kept`: the swaps that would sink them, and their removal, in one pass. */
  | { readonly kind: 'path'; readonly path: readonly FNode[]; readonly kept: FNode }
  /** Sinks an unwanted node below its child. */
  | { readonly kind: 'swap'; readonly child: Attribute };

export type Wanted = (attribute: Attribute) => boolean;

/** The largest subtrees with no wanted attribute. */
export function unwantedSubtrees(tree: FTree, wanted: Wanted): FNode[] {
  const needed = new Set<FNode>();
  for (const node of nodesOf(tree).toReversed()) {
    if (isHiddenNode(node)) continue;
    if (node.attributes.some(wanted) || node.children.some((child) => needed.has(child))) needed.add(node);
  }
  const candidates = [...tree.roots, ...[...needed].flatMap((node) => node.children)];
  return visible(candidates).filter((node) => !needed.has(node));
}

/**
 * The next move towards an f-tree whose every node has a wanted attribute, or null when it has.
 * Where several children could rise, the one for which `sizeAfterSwap` is least goes first.
 */
export function nextProjectionStep(
  tree: FTree,
  wanted: Wanted,
  sizeAfterSwap?: (child: FNode) => number,
): ProjectionStep | null {
  const [top] = unwantedSubtrees(tree, wanted);
  if (top !== undefined) return { kind: 'subtree', top };
  const unwanted = visible(nodesOf(tree)).filter((node) => !node.attributes.some(wanted));
  // A run that cannot go from one node cannot go from its only child, if the child is in all of that node's sets.
  const hopeless = new Set<FNode>();
  for (const node of unwanted) {
    const step = hopeless.has(node) ? null : removablePath(tree, node, wanted);
    if (step !== null) return step;
    const below = visible(node.children);
    if (below.length !== 1) continue;
    const sets = setsOf(tree, below);
    if ([...setsOf(tree, [node])].every((set) => sets.has(set))) hopeless.add(below[0]);
  }
  const lowest = unwanted.at(-1);
  if (lowest === undefined) return null;
  const children = visible(lowest.children);
  const sizes = children.map((child) => (children.length > 1 ? (sizeAfterSwap?.(child) ?? 0) : 0));
  return { kind: 'swap', child: keyOf(children[sizes.indexOf(Math.min(...sizes))]) };
}

function removablePath(tree: FTree, top: FNode, wanted: Wanted): ProjectionStep | null {
  const path: FNode[] = [];
  const sets = new Set<AttributeSet>();
  const dependsOnPath = meetsSets(tree, sets);
  let kept: FNode | null = null;
  let length = 0;
  for (let node = top; !node.attributes.some(wanted); ) {
    const children = visible(node.children);
    if (children.length !== 1) break;
    path.push(node);
    for (const set of setsOf(tree, [node])) sets.add(set);
    node = children[0];
    if (!visible(node.children).some(dependsOnPath)) [kept, length] = [node, path.length];
  }
  return kept === null ? null : { kind: 'path', path: path.slice(0, length), kept };
}

/** The nodes that a step removes, with the hidden counts that depend on them. */
export function removedNodes(tree: FTree, step: Exclude<ProjectionStep, { kind: 'swap' }>): FNode[] {
  if (step.kind === 'subtree') return subtreeNodes([step.top]);
  const counts = step.path.flatMap((node) => node.children.filter(isHiddenNode));
  return [...step.path, ...counts, ...step.kept.children.filter(dependsOn(tree, step.path))];
}

/** The attributes that depend on each other through these nodes, and still do once the nodes are gone. */
export function linkedThrough(tree: FTree, removed: readonly FNode[]): AttributeSet {
  const gone = new Set(removed.flatMap((node) => node.attributes));
  const linked = new Set([...setsOf(tree, removed)].flat());
  return [...linked].filter((attribute) => !gone.has(attribute) && !isHidden(attribute));
}

export function applyProjectionStep(tree: FTree, step: ProjectionStep): FTree {
  if (step.kind === 'swap') return swapTree(tree, step.child);
  if (step.kind === 'subtree') return removeSubtreesTree(tree, [step.top]);
  const removed = removedNodes(tree, step);
  const children = step.kept.children.filter((child) => !removed.includes(child));
  return forget(tree, replaceNode(tree, step.path[0], [{ ...step.kept, children }]).roots, [removed]);
}

/** Removes subtrees, none inside another, in one pass. */
export function removeSubtreesTree(tree: FTree, tops: readonly FNode[]): FTree {
  const { roots } = replaceNodes(tree, new Map(tops.map((top) => [top, []])));
  return forget(
    tree,
    roots,
    tops.map((top) => subtreeNodes([top])),
  );
}

/** `tree` with new roots, from which each of these groups of nodes has gone. */
function forget(tree: FTree, roots: readonly FNode[], groups: readonly (readonly FNode[])[]): FTree {
  if (roots.length === 0) return EMPTY_TREE;
  const removed = groups.flat();
  const gone = new Set(removed.flatMap((node) => node.attributes));
  const merged = setsOf(tree, removed);
  const remaining = (set: AttributeSet): AttributeSet => set.filter((attribute) => !gone.has(attribute));
  const linked = groups.map((group) => linkedThrough(tree, group));
  return {
    roots,
    dependencies: maximalSets([...tree.dependencies.filter((set) => !merged.has(set)), ...linked]),
    relations: tree.relations.map(remaining).filter((set) => set.length > 0),
    constants: remaining(tree.constants),
  };
}

/**
 * The unwanted nodes whose removal makes no new dependency: all that each one depends on already lies in one set.
 * Projecting them away never costs more than the sets' own size. Any other node may join what it kept apart.
 */
export function looseNodes(tree: FTree, wanted: Wanted): Set<FNode> {
  const setsWith = new Map<FNode, Set<FNode>[]>();
  for (const node of visible(nodesOf(tree))) if (!node.attributes.some(wanted)) setsWith.set(node, []);
  for (const set of setsWith.size > 0 ? tree.dependencies : []) {
    const nodes = new Set(set.filter((attribute) => !isHidden(attribute)).map((attribute) => nodeOf(tree, attribute)));
    for (const node of nodes) setsWith.get(node)?.push(nodes);
  }
  const loose = new Set<FNode>();
  for (let before = -1; loose.size > before; ) {
    before = loose.size;
    for (const [node, sets] of [...setsWith].reverse()) {
      const largest = sets.reduce((a, b) => (b.size > a.size ? b : a), new Set<FNode>());
      if (!sets.every((set) => set === largest || [...set].every((member) => largest.has(member)))) continue;
      for (const set of sets) set.delete(node);
      setsWith.delete(node);
      loose.add(node);
    }
  }
  return loose;
}

/** The f-tree after projection on `attributes`. Hidden counts that outlive their step are kept. */
export function projectTree(tree: FTree, attributes: AttributeSet): FTree {
  const kept = new Set(attributes);
  const wanted: Wanted = (attribute) => kept.has(attribute);
  let projected = removeSubtreesTree(tree, unwantedSubtrees(tree, wanted));
  for (let step = nextProjectionStep(projected, wanted); step !== null; step = nextProjectionStep(projected, wanted)) {
    projected = applyProjectionStep(projected, step);
  }
  return relabelTree(projected, (attribute) => (wanted(attribute) || isHidden(attribute) ? [attribute] : []));
}

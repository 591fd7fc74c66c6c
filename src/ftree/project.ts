/** What projection (section 3.4) does to an f-tree. */
import { relabelTree } from './attributes.js';
import { dependsOn, maximalSets, setsOf } from './dependencies.js';
import {
  type Attribute,
  type AttributeSet,
  type FNode,
  type FTree,
  isHidden,
  isHiddenNode,
  keyOf,
  nodesOf,
  replaceNode,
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
  for (const node of unwanted) {
    const step = removablePath(tree, node, wanted);
    if (step !== null) return step;
  }
  const lowest = unwanted.at(-1);
  if (lowest === undefined) return null;
  const children = visible(lowest.children);
  const sizes = children.map((child) => (children.length > 1 ? (sizeAfterSwap?.(child) ?? 0) : 0));
  return { kind: 'swap', child: keyOf(children[sizes.indexOf(Math.min(...sizes))]) };
}

function removablePath(tree: FTree, top: FNode, wanted: Wanted): ProjectionStep | null {
  const path: FNode[] = [];
  let step: ProjectionStep | null = null;
  for (let node = top; !node.attributes.some(wanted); ) {
    const children = visible(node.children);
    if (children.length !== 1) break;
    path.push(node);
    node = children[0];
    if (!visible(node.children).some(dependsOn(tree, path))) step = { kind: 'path', path: [...path], kept: node };
  }
  return step;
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
  const removed = removedNodes(tree, step);
  const { roots } =
    step.kind === 'subtree'
      ? replaceNode(tree, step.top, [])
      : replaceNode(tree, step.path[0], [
          { ...step.kept, children: step.kept.children.filter((child) => !removed.includes(child)) },
        ]);
  const gone = new Set(removed.flatMap((node) => node.attributes));
  const merged = setsOf(tree, removed);
  const remaining = (set: AttributeSet): AttributeSet => set.filter((attribute) => !gone.has(attribute));
  return {
    roots,
    dependencies: maximalSets([...tree.dependencies.filter((set) => !merged.has(set)), linkedThrough(tree, removed)]),
    relations: tree.relations.map(remaining).filter((set) => set.length > 0),
    constants: remaining(tree.constants),
  };
}

/** The f-tree after projection on `attributes`. Hidden counts that outlive their step are kept. */
export function projectTree(tree: FTree, attributes: AttributeSet): FTree {
  const kept = new Set(attributes);
  const wanted: Wanted = (attribute) => kept.has(attribute);
  let projected = tree;
  for (let step = nextProjectionStep(tree, wanted); step !== null; step = nextProjectionStep(projected, wanted)) {
    projected = applyProjectionStep(projected, step);
  }
  return relabelTree(projected, (attribute) => (wanted(attribute) || isHidden(attribute) ? [attribute] : []));
}

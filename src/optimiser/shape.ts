/**
 * An f-tree as the searches hold it: numbered nodes with a parent each, and sets as bit masks. The operators here
 * give the same f-trees as those of ftree/, at a fraction of the time, which matters when thousands are tried.
 */
import { coveringRelations, setMasks } from '../ftree/cost.js';
import { type Attribute, type AttributeSet, type FNode, type FTree, isHiddenNode } from '../ftree/ftree.js';
import { joinLineages, type Lineage, lineagesOf } from './cardinality.js';
import { NO_STATISTICS, type Statistics } from './statistics.js';

/** A class of equal attributes. */
export interface Label extends Lineage {
  readonly attributes: AttributeSet;
  /** The dependency sets that it is in. */
  readonly sets: bigint;
  /** The relations that cover it, or 0 for a constant. */
  readonly relations: bigint;
  /** Whether it outlives the projection or grouping that follows. */
  readonly wanted: boolean;
}

export interface Shape {
  /** A node's parent, `ROOT`, or below that if the node was merged away: see `survivor`. */
  readonly parents: readonly number[];
  readonly labels: readonly Label[];
  /** The dependency sets of each node's whole subtree. */
  readonly below: readonly bigint[];
}

export const ROOT = -1;

/** Nodes are numbered from the top, each subtree in one run. Hidden ones are left out. */
export function shapeOf(tree: FTree, statistics: Statistics = NO_STATISTICS, wanted?: AttributeSet): Shape {
  const nodes: FNode[] = [];
  const parents: number[] = [];
  const visit = (siblings: readonly FNode[], parent: number): void => {
    for (const node of siblings) {
      if (isHiddenNode(node)) continue;
      parents.push(parent);
      visit(node.children, nodes.push(node) - 1);
    }
  };
  visit(tree.roots, ROOT);
  const masks = setMasks(tree.dependencies);
  const relationsOf = coveringRelations(tree);
  const kept = wanted && new Set(wanted);
  const classes = nodes.map((node) => node.attributes);
  const labels = lineagesOf(statistics, classes).map(({ equal, inputs }, i): Label => {
    const attributes = classes[i];
    let sets = 0n;
    for (const attribute of attributes) sets |= masks.get(attribute) ?? 0n;
    const isWanted = kept === undefined || attributes.some((attribute) => kept.has(attribute));
    return { equal, inputs, attributes, sets, relations: relationsOf(nodes[i]), wanted: isWanted };
  });
  const below = labels.map((label) => label.sets);
  for (let node = nodes.length - 1; node > 0; node--) if (parents[node] >= 0) below[parents[node]] |= below[node];
  return { parents, labels, below };
}

export function joinLabels(a: Label, b: Label): Label {
  const { equal, inputs } = joinLineages(a, b);
  return {
    equal,
    inputs,
    attributes: [...a.attributes, ...b.attributes],
    sets: a.sets | b.sets,
    relations: a.relations === 0n || b.relations === 0n ? 0n : a.relations | b.relations,
    wanted: a.wanted || b.wanted,
  };
}

/** The node that now holds the attributes of `node`. */
export function survivor({ parents }: Shape, node: number): number {
  return parents[node] < ROOT ? ROOT - 1 - parents[node] : node;
}

export function nameOf(shape: Shape, node: number): Attribute {
  return shape.labels[node].attributes[0];
}

/** Whether `upper` lies strictly above `lower`. `ROOT` stands above every node. */
export function isAbove({ parents }: Shape, upper: number, lower: number): boolean {
  let at = parents[lower];
  while (at !== upper && at !== ROOT) at = parents[at];
  return at === upper;
}

/** An estimate looks at no more ancestors than this, so that wide tables stay quick. */
export const MAX_KEY = 24;

/** The nearest ancestors of `node` that are in one of these dependency sets. */
export function keyLabels({ parents, labels }: Shape, node: number, sets: bigint): Label[] {
  const key: Label[] = [];
  for (let at = parents[node]; at !== ROOT && key.length < MAX_KEY; at = parents[at]) {
    if ((labels[at].sets & sets) !== 0n) key.push(labels[at]);
  }
  return key;
}

export function swapShape(shape: Shape, child: number): Shape {
  const { labels } = shape;
  const parents = shape.parents.slice();
  const below = shape.below.slice();
  const lowered = parents[child];
  const { sets } = labels[lowered];
  parents[child] = parents[lowered];
  below[child] = below[lowered];
  below[lowered] = sets;
  for (let node = 0; node < parents.length; node++) {
    if (parents[node] === child && (below[node] & sets) !== 0n) parents[node] = lowered;
    if (parents[node] === lowered) below[lowered] |= below[node];
  }
  parents[lowered] = child;
  return { parents, labels, below };
}

/** Merges `b` into `a`, or absorbs it if `a` is above it, and normalises. The lower number survives. */
export function selectShape(shape: Shape, a: number, b: number): Shape {
  const [kept, gone] = a < b ? [a, b] : [b, a];
  const adopter = isAbove(shape, a, b) ? shape.parents[b] : a;
  const parents = shape.parents.map((old) => {
    const parent = old === b ? adopter : old;
    if (parent === ROOT - 1 - gone) return ROOT - 1 - kept;
    return parent === a ? kept : parent;
  });
  parents[kept] = parents[a];
  parents[gone] = ROOT - 1 - kept;
  return normalised(parents, shape.labels.with(kept, joinLabels(shape.labels[a], shape.labels[b])));
}

function normalised(parents: number[], labels: readonly Label[]): Shape {
  const below = labels.map((label) => label.sets);
  for (const node of bottomUp(parents)) {
    let parent = parents[node];
    while (parent !== ROOT && (labels[parent].sets & below[node]) === 0n) parent = parents[parent];
    parents[node] = parent;
    if (parent !== ROOT) below[parent] |= below[node];
  }
  return { parents, labels, below };
}

/** The nodes that remain, each after its children. */
export function bottomUp(parents: readonly number[]): number[] {
  const waiting = parents.map(() => 0);
  for (const parent of parents) if (parent >= 0) waiting[parent]++;
  const order: number[] = [];
  for (let node = 0; node < parents.length; node++) if (waiting[node] === 0 && parents[node] >= ROOT) order.push(node);
  for (const node of order) if (parents[node] !== ROOT && --waiting[parents[node]] === 0) order.push(parents[node]);
  return order;
}

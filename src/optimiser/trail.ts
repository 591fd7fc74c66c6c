/** An f-plan under construction, and its cost under either measure (section 4.1). */
import { edgeCover } from '../ftree/edge-cover.js';
import { cardinality } from './cardinality.js';
import { nodeSize } from './estimate.js';
import type { FPlanStep } from './fplan.js';
import { bottomUp, isAbove, keyLabels, type Label, nameOf, ROOT, type Shape, selectShape, swapShape } from './shape.js';

/** What an operator costs before it touches a value, in values. */
export const STEP_WORK = 300;

/** A swap sorts each value and writes it twice. */
export const SWAP_WORK = 3;

/** Swaps `a` with its parent if `b` is `SWAP`. Otherwise absorbs `b` into `a` if it lies below, and else merges it. */
export type Move = readonly [a: number, b: number];
export const SWAP = -1;

export interface Trail {
  readonly measure: 'estimate' | 'bound';
  readonly shape: Shape;
  readonly last: { readonly from: Trail; readonly move: Move } | null;
  readonly length: number;
  /** s(f) or the estimated work, by `measure`. */
  readonly cost: number;
  /** s(T) of `shape`. */
  readonly bound: number;
}

export function startTrail(shape: Shape, measure: Trail['measure']): Trail {
  const bound = shapeBound(shape);
  return { measure, shape, last: null, length: 0, cost: measure === 'bound' ? bound : 0, bound };
}

export function applyMove(shape: Shape, [a, b]: Move): Shape {
  return b === SWAP ? swapShape(shape, a) : selectShape(shape, a, b);
}

/** `shape` and `bound` may be given where they are already known. */
export function extend(from: Trail, move: Move, shape = applyMove(from.shape, move), bound = shapeBound(shape)): Trail {
  const { measure } = from;
  // Weighing the fixed part by s(T) lets the bound decide where the estimates are too small to tell plans apart.
  const cost =
    measure === 'bound' ? Math.max(from.cost, bound) : from.cost + STEP_WORK * bound + moveWork(from.shape, move);
  return { measure, shape, last: { from, move }, length: from.length + 1, cost, bound };
}

/** The order of f-plans: by cost, then by s of the result, then by length. */
export function compareTrails(a: Trail, b: Trail): number {
  return a.cost - b.cost || a.bound - b.bound || a.length - b.length;
}

/** Adds the work of the projection that follows, which must sink each unwanted node below the wanted ones. */
export function finish(trail: Trail): Trail {
  const { parents, labels } = trail.shape;
  if (trail.measure === 'bound' || labels.every((label) => label.wanted)) return trail;
  const needed = labels.map((label) => label.wanted);
  let { cost } = trail;
  for (const node of bottomUp(parents)) {
    if (!needed[node] || parents[node] === ROOT) continue;
    needed[parents[node]] = true;
    if (!labels[parents[node]].wanted) cost += nodeSize(trail.shape, node);
  }
  return { ...trail, cost };
}

export function movesOf(trail: Trail): { readonly from: Trail; readonly move: Move }[] {
  const moves = [];
  for (let { last } = trail; last !== null; last = last.from.last) moves.push(last);
  return moves.reverse();
}

export function stepOf(shape: Shape, [a, b]: Move): FPlanStep {
  if (b === SWAP) return { operator: 'swap', child: nameOf(shape, a) };
  return { operator: isAbove(shape, a, b) ? 'absorb' : 'merge', a: nameOf(shape, a), b: nameOf(shape, b) };
}

/** s(T). */
export function shapeBound({ parents, labels }: Shape): number {
  const isLeaf = parents.map((parent) => parent >= ROOT);
  for (const parent of parents) if (parent >= 0) isLeaf[parent] = false;
  let greatest = 0;
  for (let leaf = 0; leaf < parents.length; leaf++) {
    if (!isLeaf[leaf]) continue;
    const path = [labels[leaf].relations];
    for (let at = parents[leaf]; at !== ROOT; at = parents[at]) {
      if (labels[at].relations !== path[path.length - 1]) path.push(labels[at].relations);
    }
    if (path.length > greatest) greatest = Math.max(greatest, edgeCover(path));
  }
  return greatest;
}

/** The values that an operator reads and writes. It reuses the arrays of all other nodes. */
function moveWork(shape: Shape, [a, b]: Move): number {
  const { parents, labels, below } = shape;
  if (b === SWAP) {
    const parent = parents[a];
    return SWAP_WORK * cardinality([labels[a], labels[parent], ...keyLabels(shape, parent, below[parent])]);
  }
  if (isAbove(shape, a, b)) return unsharingWork(shape, b, a, [labels[a]]);
  const lookUp = (kept: number, moved: number): number =>
    unsharingWork(shape, kept, parents[moved], keyLabels(shape, moved, below[moved])) + nodeSize(shape, moved);
  // An intersection of siblings walks the smaller side, whichever is named first.
  return parents[a] === parents[b] ? Math.min(lookUp(a, b), lookUp(b, a)) : lookUp(a, b);
}

/** Each node from `lowest` up to, but without, `top` is copied for every tuple over `carried` that reaches it. */
function unsharingWork(shape: Shape, lowest: number, top: number, carried: readonly Label[]): number {
  let work = 0;
  for (let node = lowest; node !== top; node = shape.parents[node]) {
    const key = keyLabels(shape, node, shape.below[node]);
    const added = carried.filter((label) => !key.includes(label));
    work += added.length === 0 ? nodeSize(shape, node) : cardinality([shape.labels[node], ...key, ...added]);
  }
  return work;
}

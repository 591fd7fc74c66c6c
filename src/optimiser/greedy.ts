/** The greedy heuristic (section 4.3). */
import type { Problem } from './problem.js';
import { isAbove, ROOT, type Shape, survivor } from './shape.js';
import { compareTrails, extend, finish, SWAP, startTrail, type Trail } from './trail.js';

export interface GreedyOptions {
  readonly measure: Trail['measure'];
  /** Also try lookup merges, which the paper does not have. */
  readonly lookups: boolean;
  /** Compare only this many of the remaining conditions at each turn. */
  readonly width?: number;
}

/** Enforces, again and again, the condition whose own f-plan is cheapest. */
export function greedySearch(problem: Problem, { measure, lookups, width }: GreedyOptions): Trail {
  let trail = startTrail(problem.start, measure);
  let { conditions } = problem;
  for (let left = problem.selections; left > 0; left--) {
    const { shape } = trail;
    conditions = conditions.map(([a, b]) => [survivor(shape, a), survivor(shape, b)] as const);
    conditions = conditions.filter(([a, b]) => a !== b);
    const turn = new Turn(trail, lookups, left === 1);
    for (const [a, b] of conditions.slice(0, width)) turn.tryCondition(a, b);
    trail = turn.best ?? trail;
  }
  return trail;
}

/** The choice of one condition and one scenario. */
class Turn {
  best: Trail | null = null;

  constructor(
    private readonly start: Trail,
    private readonly lookups: boolean,
    private readonly isLast: boolean,
  ) {}

  tryCondition(a: number, b: number): void {
    const { start } = this;
    if (isAbove(start.shape, b, a)) this.tryOnPath(b, a);
    else if (isAbove(start.shape, a, b)) this.tryOnPath(a, b);
    else this.tryBranches(a, b);
  }

  private tryOnPath(upper: number, lower: number): void {
    this.select(this.start, upper, lower);
    this.select(this.raise(this.start, lower, this.start.shape.parents[upper]), lower, upper);
  }

  private tryBranches(a: number, b: number): void {
    const fork = forkOf(this.start.shape, a, b);
    const raisedA = this.raise(this.start, a, fork);
    if (this.lookups && raisedA?.shape.parents[b] !== fork) this.select(raisedA, b, a);
    const raisedB = this.raise(this.start, b, fork);
    if (this.lookups && raisedB?.shape.parents[a] !== fork) this.select(raisedB, a, b);
    // The paper's three scenarios: as siblings, `a` above `b`, and `b` above `a`.
    this.select(raisedA === this.start ? raisedB : this.raise(raisedA, b, fork), a, b);
    if (fork === ROOT) return;
    this.select(this.raise(raisedA, a, this.start.shape.parents[fork]), a, b);
    this.select(this.raise(raisedB, b, this.start.shape.parents[fork]), b, a);
  }

  /** Swaps `node` up until `parent` is its parent. Null once that costs more than the best scenario so far. */
  private raise(from: Trail | null, node: number, parent: number): Trail | null {
    let trail = from;
    while (trail !== null && trail.shape.parents[node] !== parent) {
      trail = extend(trail, [node, SWAP]);
      if (this.best !== null && trail.cost > this.best.cost) return null;
    }
    return trail;
  }

  private select(from: Trail | null, a: number, b: number): void {
    if (from === null) return;
    const trail = this.isLast ? finish(extend(from, [a, b])) : extend(from, [a, b]);
    if (this.best === null || compareTrails(trail, this.best) < 0) this.best = trail;
  }
}

/** The lowest node above both, or `ROOT`. */
function forkOf(shape: Shape, a: number, b: number): number {
  const aboveA = new Set<number>();
  for (let at = a; at !== ROOT; at = shape.parents[at]) aboveA.add(at);
  let fork = b;
  while (fork !== ROOT && !aboveA.has(fork)) fork = shape.parents[fork];
  return fork;
}

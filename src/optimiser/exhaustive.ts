/** Exhaustive search (section 4.2): Dijkstra's algorithm over normalised f-trees, with operators as edges. */
import { leastBound } from './ftree-search.js';
import { Heap } from './heap.js';
import type { Problem } from './problem.js';
import { isAbove, ROOT, type Shape } from './shape.js';
import {
  applyMove,
  compareTrails,
  extend,
  finish,
  type Move,
  STEP_WORK,
  SWAP,
  startTrail,
  type Trail,
} from './trail.js';

export interface ExhaustiveOptions {
  /** A complete f-plan, under the measure to search by. Nothing that costs more is looked at. */
  readonly known: Trail;
  readonly lookups: boolean;
  /** Give up after reaching this many different f-trees. */
  readonly limit: number;
}

export interface Exploration {
  readonly best: Trail;
  /** False if the limit was met, so that a better f-plan may exist. */
  readonly complete: boolean;
  /** Different f-trees that were reached and costed. */
  readonly ftrees: number;
}

interface Visit {
  readonly trail: Trail;
  readonly key: string;
  /** Merges and absorbs still to do. */
  readonly left: number;
  /** No complete f-plan that starts with this trail costs less. */
  readonly least: number;
}

export function exhaustiveSearch(problem: Problem, { known, lookups, limit }: ExhaustiveOptions): Exploration {
  const byBound = known.measure === 'bound';
  // No result has a smaller s(T) than the best f-tree of the query, and so no f-plan has a smaller s(f).
  const floor = byBound ? leastBound(problem) : 0;
  const stepWork = problem.start.labels.some((label) => label.relations === 0n) ? 0 : STEP_WORK;
  const movesFrom = moveLister(problem, lookups);
  const reached = new Map<string, Visit>();
  const queue = new Heap<Visit>((a, b) => a.least - b.least || a.left - b.left || a.trail.length - b.trail.length);
  let best = known;
  const canImprove = (least: number): boolean =>
    least < best.cost || (byBound && least === best.cost && best.bound > floor);
  const reach = (trail: Trail, key: string, left: number): void => {
    const least = byBound ? Math.max(trail.cost, floor) : trail.cost + left * stepWork;
    if (least >= (reached.get(key)?.least ?? Number.POSITIVE_INFINITY)) return;
    const visit = { trail, key, left, least };
    reached.set(key, visit);
    if (left === 0 && compareTrails(finish(trail), best) < 0) best = finish(trail);
    if (canImprove(least)) queue.push(visit);
  };

  reach(startTrail(problem.start, known.measure), keyOf(problem.start), problem.selections);
  for (let visit = queue.pop(); visit !== undefined && canImprove(visit.least); visit = queue.pop()) {
    if (reached.get(visit.key) !== visit) continue;
    for (const move of movesFrom(visit.trail.shape)) {
      if (reached.size >= limit) return { best, complete: false, ftrees: reached.size };
      const shape = applyMove(visit.trail.shape, move);
      const key = keyOf(shape);
      const before = reached.get(key);
      if (before !== undefined && before.least <= visit.least) continue;
      const trail = extend(visit.trail, move, shape, before?.trail.bound);
      reach(trail, key, move[1] === SWAP ? visit.left : visit.left - 1);
    }
  }
  return { best, complete: true, ftrees: reached.size };
}

function keyOf({ parents }: Shape): string {
  return String.fromCharCode(...parents);
}

/**
 * Lists the operators that apply to an f-tree. Two nodes that no equality names, and that are in the same dependency
 * sets and relations, are never swapped with each other: that changes no s(T), and a wide table has n! such orders.
 */
function moveLister({ start, goals }: Problem, lookups: boolean): (shape: Shape) => Move[] {
  const partners = goals.map((goal, node) => goals.flatMap((other, b) => (other === goal && b !== node ? [b] : [])));
  const interchangeable = (a: number, b: number): boolean =>
    partners[a].length + partners[b].length === 0 &&
    start.labels[a].sets === start.labels[b].sets &&
    start.labels[a].relations === start.labels[b].relations;
  return (shape) => {
    const { parents } = shape;
    const moves: Move[] = [];
    for (let a = 0; a < parents.length; a++) {
      if (parents[a] < ROOT) continue;
      for (const b of partners[a]) {
        if (parents[b] < ROOT) continue;
        const siblings = parents[a] === parents[b];
        const lookup = lookups && !siblings && isAbove(shape, parents[b], a) && !isAbove(shape, b, a);
        if (siblings ? a < b : lookup || isAbove(shape, a, b)) moves.push([a, b]);
      }
      if (parents[a] !== ROOT && !interchangeable(a, parents[a])) moves.push([a, SWAP]);
    }
    return moves;
  };
}

import { FdbError } from '../errors/fdb-error.js';
import { withoutHidden } from '../ftree/attributes.js';
import type { Equality, FTree } from '../ftree/ftree.js';
import { exhaustiveSearch } from './exhaustive.js';
import { applyStep, type FPlan, type SearchOptions } from './fplan.js';
import { greedySearch } from './greedy.js';
import { type Problem, problemOf } from './problem.js';
import { extend, finish, movesOf, startTrail, stepOf, type Trail } from './trail.js';

/** Exhaustive search gives up after this many f-trees, or this many nodes in all of them together. */
export const EXHAUSTIVE_LIMIT = { ftrees: 250_000, nodes: 4_000_000 } as const;

/** Steps that are estimated at less than this each, on average, take no time worth comparing. */
const TINY_WORK = 5000;

/** `auto` looks at one f-tree for this much estimated work, which keeps search to a few per cent of the query. */
const WORK_FOR_EACH_FTREE = 20_000;

/** `auto` compares about this many conditions in all, so a long list of them is taken nearly in the order given. */
const AUTO_CONDITIONS = 64;

/** An f-plan that enforces `equalities` on a factorisation over the normalised f-tree `tree`. */
export function searchFPlan(tree: FTree, equalities: readonly Equality[], options: SearchOptions = {}): FPlan {
  return planFor(problemOf(tree, equalities, options), options);
}

export function planFor(problem: Problem, { optimiser = 'auto', cost = 'estimate' }: SearchOptions): FPlan {
  if (optimiser === 'auto') return planOf(problem, autoSearch(problem, cost));
  const greedy = greedySearch(problem, { measure: cost, lookups: false });
  if (optimiser === 'greedy') return planOf(problem, greedy);
  // On tiny data all plans are estimated about alike, so nothing could be pruned. The bound tells them apart.
  const tiny = cost === 'estimate' && greedy.cost < TINY_WORK * greedy.length;
  const known = tiny ? greedySearch(problem, { measure: 'bound', lookups: false }) : greedy;
  const limit = limitFor(problem);
  const { best, complete } = exhaustiveSearch(problem, { known, lookups: false, limit });
  if (complete) return planOf(problem, best);
  throw new FdbError(
    'LIMIT_EXCEEDED',
    `Exhaustive search met its limit of ${limit.toLocaleString('en-GB')} f-trees, for ${problem.selections} ` +
      `equalities on ${problem.goals.length} nodes. Use --optimiser greedy, or the default, auto.`,
  );
}

export function limitFor(problem: Problem): number {
  return Math.min(EXHAUSTIVE_LIMIT.ftrees, Math.floor(EXHAUSTIVE_LIMIT.nodes / problem.goals.length));
}

function autoSearch(problem: Problem, measure: Trail['measure']): Trail {
  const width = Math.ceil(AUTO_CONDITIONS / Math.max(problem.selections, 1));
  const known = greedySearch(problem, { measure, lookups: true, width });
  const limit = Math.min(workOf(problem, known) / WORK_FOR_EACH_FTREE, limitFor(problem) / 10);
  if (limit < 2 * problem.goals.length) return known;
  return exhaustiveSearch(problem, { known, lookups: true, limit }).best;
}

function workOf(problem: Problem, trail: Trail): number {
  if (trail.measure === 'estimate') return trail.cost;
  let estimated = startTrail(problem.start, 'estimate');
  for (const { move } of movesOf(trail)) estimated = extend(estimated, move);
  return finish(estimated).cost;
}

/** The executor needs only the steps, so the rest is worked out when it is asked for. */
function planOf(problem: Problem, trail: Trail): FPlan {
  const moves = movesOf(trail);
  const steps = moves.map(({ from, move }) => stepOf(from.shape, move));
  let ftree: FTree | undefined;
  return {
    steps,
    planCost: moves.reduce((greatest, { from }) => Math.max(greatest, from.bound), trail.bound),
    resultCost: trail.bound,
    get ftree() {
      ftree ??= steps.reduce(applyStep, withoutHidden(problem.tree));
      return ftree;
    },
    get estimate() {
      return workOf(problem, trail);
    },
  };
}

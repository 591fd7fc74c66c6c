/** The choice between the two ways to join: one multiway `build`, or an f-plan on the inputs as they are. */
import { withoutHidden } from '../ftree/attributes.js';
import { treeCost } from '../ftree/cost.js';
import type { Equality, FTree } from '../ftree/ftree.js';
import { nodeSize } from './estimate.js';
import type { FPlan, SearchOptions } from './fplan.js';
import { planFor } from './fplan-search.js';
import { ftreeFor } from './ftree-search.js';
import { type Problem, problemOf } from './problem.js';
import { ROOT } from './shape.js';
import { STEP_WORK } from './trail.js';

export type JoinPlan =
  { readonly kind: 'build'; readonly ftree: FTree } | { readonly kind: 'fplan'; readonly plan: FPlan };

export interface JoinOptions extends SearchOptions {
  /** Every input is an imported table. */
  readonly imported: boolean;
}

/** Below this much work, either way is over before the other could be planned. */
const SMALL_WORK = 20_000;

/** Imported tables go by an f-plan only if it is this many times cheaper. */
const CLEAR_GAIN = 2;

/** With more merges than this, an f-plan takes long to find and rewrites the same nodes again and again. */
const MAX_AUTO_SELECTIONS = 12;

/** `tree` is the product of the inputs. */
export function planJoin(tree: FTree, equalities: readonly Equality[], options: JoinOptions): JoinPlan {
  const { optimiser = 'auto', cost = 'estimate', imported } = options;
  const problem = problemOf(withoutHidden(tree), equalities, options);
  if (optimiser !== 'auto' && !imported) return { kind: 'fplan', plan: planFor(problem, options) };
  if (optimiser !== 'auto' || problem.selections > MAX_AUTO_SELECTIONS || (imported && cost === 'bound')) {
    return { kind: 'build', ftree: ftreeFor(problem, options).ftree };
  }
  const early = imported ? null : planFor(problem, options);
  if (early !== null && cost === 'estimate' && early.estimate < SMALL_WORK) return { kind: 'fplan', plan: early };
  const build = ftreeFor(problem, options);
  if (imported && build.cost < SMALL_WORK) return { kind: 'build', ftree: build.ftree };
  const plan = early ?? planFor(problem, options);
  const { reached, reused } = inputSizes(problem);
  const building = build.cost - reused + STEP_WORK * problem.goals.length;
  // Where the two would do the same, as for a merge of two roots, the kind of input decides.
  const cheaper =
    cost === 'bound'
      ? plan.planCost <= Math.max(build.cost, treeCost(tree))
      : plan.estimate <= (imported ? building / CLEAR_GAIN : building + reached);
  return cheaper ? { kind: 'fplan', plan } : { kind: 'build', ftree: build.ftree };
}

/** The values on paths that an equality reaches into, and of the other subtrees, whose arrays either way reuses. */
function inputSizes({ start, conditions }: Problem): { reached: number; reused: number } {
  const onPath = new Set<number>();
  for (const node of conditions.flat()) for (let at = node; at !== ROOT; at = start.parents[at]) onPath.add(at);
  const sizes = { reached: 0, reused: 0 };
  for (const node of start.parents.keys()) sizes[onPath.has(node) ? 'reached' : 'reused'] += nodeSize(start, node);
  return sizes;
}

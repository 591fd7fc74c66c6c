import type { Attribute, AttributeSet, FTree } from '../ftree/ftree.js';
import { normaliseTree, swapTree } from '../ftree/restructure.js';
import { absorbTree, mergeTree } from '../ftree/select.js';
import type { Statistics } from './statistics.js';

export type FPlanStep =
  | { readonly operator: 'swap'; readonly child: Attribute }
  | { readonly operator: 'merge'; readonly a: Attribute; readonly b: Attribute }
  | { readonly operator: 'absorb'; readonly a: Attribute; readonly b: Attribute };

/** A sequence of operators that enforces some equalities (section 4). */
export interface FPlan {
  readonly steps: readonly FPlanStep[];
  /** The f-tree of the result, without hidden nodes. */
  readonly ftree: FTree;
  /** The paper's s(f): the greatest s(T) of the input, the result and all between. */
  readonly planCost: number;
  /** s(T) of the result. */
  readonly resultCost: number;
  /** The estimated work, in values read and written. */
  readonly estimate: number;
}

export interface SearchOptions {
  /** `auto` by default. */
  readonly optimiser?: 'auto' | 'exhaustive' | 'greedy';
  /** `estimate` by default. */
  readonly cost?: 'estimate' | 'bound';
  readonly statistics?: Statistics;
  /** The attributes that outlive the projection or grouping that follows. By default all do. */
  readonly wanted?: AttributeSet;
}

/** What a step does to a normalised f-tree. */
export function applyStep(tree: FTree, step: FPlanStep): FTree {
  if (step.operator === 'swap') return swapTree(tree, step.child);
  if (step.operator === 'absorb') return absorbTree(tree, step.a, step.b);
  return normaliseTree(mergeTree(tree, step.a, step.b));
}

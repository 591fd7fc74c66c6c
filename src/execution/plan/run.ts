/** What the parts of the executor share while one statement runs. */
import type { Expression } from '../../expressions/expression.js';
import type { Factorisation } from '../../factorisation/factorisation.js';
import type { Page } from '../../operators/order-by.js';
import type { Trace } from '../../operators/trace.js';
import type { Statistics } from '../../optimiser/statistics.js';
import type { Query, Subquery } from '../../sql/query.js';
import type { QueryOptions } from '../options.js';

/** An intermediate result. */
export interface Relation {
  readonly factorisation: Factorisation;
  readonly statistics: Statistics;
  /** It comes from imported tables alone, by selections and products. */
  readonly imported: boolean;
  /** It is exactly the page that was needed: the rows before the offset have gone too. */
  readonly paged?: boolean;
}

/** What is wanted of a query. Its result may have further attributes, since projection can wait. */
export interface Need {
  readonly attributes: ReadonlySet<string>;
  /** How often a row occurs does not matter. */
  readonly distinct?: boolean;
  /** The rows will be read in this order, and only this page of them, so any row that sorts after it may be left out. */
  readonly page?: Page;
  /** Conditions that join attributes other than by equality are put here, for the caller to apply. */
  readonly deferred?: Expression[];
}

/** A stored table. */
export interface Source {
  readonly statistics: Statistics;
  readonly imported: boolean;
  readonly rows: bigint;
  load(): Factorisation;
  loadRange(root: string, from: number, to: number): Factorisation;
}

export interface Step {
  readonly operator: string;
  readonly detail: () => string;
  readonly result: Factorisation;
  readonly ms: number;
}

export interface Run {
  readonly options: QueryOptions;
  /** By stored name. */
  readonly sources: ReadonlyMap<string, Source>;
  /** Every source is empty, so that the steps show the plan and no data is read. */
  readonly dry: boolean;
  /** Evaluate nothing that can fail before the conditions written ahead of it have been applied. */
  readonly cautious: boolean;
  readonly trace: Trace;
  readonly checkAborted: () => void;
  /** The steps so far, if they are being kept. */
  readonly steps: Step[] | null;
  /** The statement's subqueries, then any that the executor adds. */
  readonly subqueries: Subquery[];
  /** The distinct rows of each subquery that has run, or all of them for a scalar one. */
  readonly answers: Map<Subquery, Relation>;
  /** A new name, for an attribute that only the executor uses. */
  readonly temporary: () => string;
  /** Told, before a step visits combinations of values from different branches, how many. It may throw. */
  readonly onStream: (combinations: number) => void;
  /** Tells the user that so many combinations will be visited, if they are many. */
  readonly announce: (combinations: number) => void;
  /** The rows of `query` for which all the conditions hold. */
  evaluate(run: Run, query: Query, need: Need, conditions: readonly Expression[]): Relation;
}

export function needing(...lists: readonly Iterable<string>[]): ReadonlySet<string> {
  const attributes = new Set<string>();
  for (const list of lists) for (const attribute of list) attributes.add(attribute);
  return attributes;
}

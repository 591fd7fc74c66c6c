import type { Control } from '../errors/control.js';
import type { ReadingFlags } from './reading-flags.js';

export interface OpenOptions {
  /** Create the store if there is none. */
  readonly create?: boolean;
  /** Bytes that a query, and the data kept loaded, may each take. By default half of the memory, at most 8 GiB. */
  readonly memoryLimit?: number;
}

export interface WorkOptions extends Control {
  /** @internal Wraps each stretch of synchronous work, so that the shell can break into it. */
  readonly guard?: <T>(work: () => T) => T;
}

export interface PlanOptions extends WorkOptions {
  readonly optimiser?: 'auto' | 'exhaustive' | 'greedy';
  readonly cost?: 'estimate' | 'bound';
}

export interface QueryOptions extends PlanOptions {
  /** Draw this many rows of the result, uniformly and without replacement. */
  readonly sample?: number;
  /** Makes the sample repeatable. */
  readonly seed?: number | bigint;
}

export interface ExplainOptions extends QueryOptions {
  /** Run the plan, and report what each step held and took. */
  readonly analyse?: boolean;
}

export interface CompileOptions extends PlanOptions {
  readonly replace?: boolean;
  /** The f-tree to store the result over, as text. */
  readonly ftree?: string;
  /** The path of a file of queries, separated by semicolons, that the f-tree should answer quickly. */
  readonly workload?: string;
}

/** Of the reading flags, rows from memory take `columns`, `header` and `type`. */
export interface ImportOptions extends ReadingFlags, WorkOptions {
  readonly replace?: boolean;
  /** The f-tree to store the table over, as text. Refused if the rows do not fit it. */
  readonly ftree?: string;
  readonly noDiscover?: boolean;
}

export interface DescribeOptions {
  /** Add the f-representation in the paper's notation, cut short when it is large. */
  readonly expression?: boolean;
}

/** A parameter takes the type of what it is compared with, so text will do for any type. */
export type Parameter = null | boolean | number | bigint | string | Date;

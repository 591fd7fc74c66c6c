import type { EncodedColumn } from '../../values/dictionary.js';

/** Rows to evaluate an expression on. */
export interface Batch {
  readonly columns: ReadonlyMap<string, EncodedColumn>;
  readonly rows: number;
  /** No two rows are equal. */
  readonly distinct: boolean;
  /** Evaluate one row at a time, so that no operand is evaluated where another guards it. */
  readonly cautious: boolean;
}

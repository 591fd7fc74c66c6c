import type { EncodedColumn } from './dictionary.js';

/** Rows as encoded columns, in any order and with any repeats. A column's type is its dictionary's. */
export interface FlatTable {
  /** Unique, ignoring case. */
  readonly names: readonly string[];
  readonly columns: readonly EncodedColumn[];
  readonly rows: number;
}

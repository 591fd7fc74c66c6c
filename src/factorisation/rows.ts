import type { Attribute } from '../ftree/ftree.js';
import type { Dictionary } from '../values/dictionary.js';
import type { Column } from '../values/value.js';
import { countRows } from './count.js';
import type { Factorisation, NamedFactorisation } from './factorisation.js';

export interface OutputColumn extends Column {
  /** Several columns may show one attribute. */
  readonly attribute: Attribute;
}

export interface SortKey {
  readonly attribute: Attribute;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A factorisation read as a sequence of rows: which columns, in what order, and which stretch of them. */
export interface Rows {
  readonly factorisation: Factorisation;
  readonly columns: readonly OutputColumn[];
  /** Each key's node is a root or a child of an earlier key's node. Ties come in one fixed order. */
  readonly order: readonly SortKey[];
  /** Rows to skip. */
  readonly offset: bigint;
  /** The exact number of rows in the stretch, duplicates included. */
  readonly count: bigint;
}

/** Enumerates rows with constant delay, and makes no object for any of them. */
export interface RowCursor {
  /** One for each column. They may hold values that no row uses. */
  readonly dictionaries: readonly Dictionary[];
  /** The current row: a code for each column. The same array throughout. */
  readonly codes: Int32Array;
  /** How many times in succession the current row occurs: a safe integer, at least 1. */
  readonly repeats: number;
  /** Moves to the next row. Every column before the one returned is unchanged. Returns -1 after the last row. */
  next(): number;
  /**
   * A quicker `next`, for as long as only the last column changes: moves over some such rows, or none, and puts
   * that column's code into `run` from `at` on, once for each occurrence. Returns where the codes end.
   */
  extendRun(run: Int32Array, at: number): number;
}

/** At most `count` rows of `rows`, from its row `start` on. Nothing is visited. */
export function sliceRows(rows: Rows, start: bigint, count: bigint): Rows {
  const left = rows.count > start ? rows.count - start : 0n;
  return { ...rows, offset: rows.offset + start, count: count < left ? count : left };
}

/** Every row of a factorisation, in its own order. */
export function allRows({ columns, factorisation }: NamedFactorisation): Rows {
  const shown = columns.map(({ name, type }) => ({ name, type, attribute: name }));
  return { factorisation, columns: shown, order: [], offset: 0n, count: countRows(factorisation) };
}

import { openCursor } from '../../src/factorisation/cursor.js';
import type { RowCursor, Rows } from '../../src/factorisation/rows.js';
import type { Dictionary } from '../../src/values/dictionary.js';

export const LONGEST_RUN = 1024;

/** Reads rows in runs that agree in every column but the last. A repeated row is spelt out. */
export class RunReader {
  readonly dictionaries: readonly Dictionary[];
  /** The codes that the run's rows share. The last column's means nothing. */
  readonly codes: Int32Array;
  /** The last column's code in each row of the run. */
  readonly lastCodes = new Int32Array(LONGEST_RUN);
  /** The number of rows in the run. */
  length = 0;
  private readonly cursor: RowCursor;
  /** Occurrences of the cursor's row that the last run had no room for. */
  private owed = 0;

  constructor(rows: Rows) {
    this.cursor = openCursor(rows);
    this.dictionaries = this.cursor.dictionaries;
    this.codes = this.cursor.codes;
  }

  /** Moves to the next run. Every column before the one returned is unchanged. Returns -1 after the last run. */
  next(): number {
    const { cursor, codes, lastCodes } = this;
    let changed = codes.length - 1;
    if (this.owed === 0) {
      changed = cursor.next();
      if (changed < 0) return -1;
      this.owed = cursor.repeats;
    }
    const length = Math.min(this.owed, LONGEST_RUN);
    const code = codes[codes.length - 1];
    for (let row = 0; row < length; row++) lastCodes[row] = code;
    this.owed -= length;
    this.length = this.owed === 0 ? cursor.extendRun(lastCodes, length) : length;
    return changed;
  }
}

import { gather } from '../factorisation/indexes.js';
import type { EncodedColumn } from '../values/dictionary.js';

/** Rows in the order of the columns seen so far, in runs that agree on all of them. */
export interface SortedRows {
  readonly rows: Int32Array;
  /** Where each run starts, then the number of rows. */
  readonly runs: Int32Array;
}

const SHORT_RUN = 24;

/** Sorts each run by one more column, in place, and returns that column's codes in the new order. */
export function sortRuns({ rows, runs }: SortedRows, column: EncodedColumn): Int32Array {
  const codes = gather(column.codes, rows);
  const bits = 32 - Math.clz32(column.dictionary.size);
  let spare: Spare | null = null;
  for (let run = 1; run < runs.length; run++) {
    const start = runs[run - 1];
    const end = runs[run];
    if (ascends(codes, start, end)) continue;
    if (end - start <= SHORT_RUN) {
      insertionSort(codes, rows, start, end);
    } else {
      spare ??= {
        codes: new Int32Array(rows.length),
        rows: new Int32Array(rows.length),
        places: new Int32Array(2 ** 12),
      };
      radixSort(codes.subarray(start, end), rows.subarray(start, end), bits, spare);
    }
  }
  return codes;
}

interface Spare {
  readonly codes: Int32Array;
  readonly rows: Int32Array;
  readonly places: Int32Array;
}

function ascends(codes: Int32Array, start: number, end: number): boolean {
  for (let i = start + 1; i < end; i++) if (codes[i] < codes[i - 1]) return false;
  return true;
}

function insertionSort(codes: Int32Array, rows: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const code = codes[i];
    const row = rows[i];
    let place = i;
    for (; place > start && codes[place - 1] > code; place--) {
      codes[place] = codes[place - 1];
      rows[place] = rows[place - 1];
    }
    codes[place] = code;
    rows[place] = row;
  }
}

function radixSort(codes: Int32Array, rows: Int32Array, bits: number, spare: Spare): void {
  const { length } = codes;
  const passes = Math.ceil(bits / Math.min(12, 33 - Math.clz32(length)));
  const width = Math.ceil(bits / passes);
  const places = spare.places.subarray(0, 2 ** width);
  let [fromCodes, fromRows] = [codes, rows];
  let [toCodes, toRows] = [spare.codes.subarray(0, length), spare.rows.subarray(0, length)];
  for (let pass = 0; pass < passes; pass++) {
    distribute(fromCodes, fromRows, toCodes, toRows, places, pass * width);
    [fromCodes, fromRows, toCodes, toRows] = [toCodes, toRows, fromCodes, fromRows];
  }
  if (fromCodes === codes) return;
  codes.set(fromCodes);
  rows.set(fromRows);
}

function distribute(
  codes: Int32Array,
  rows: Int32Array,
  toCodes: Int32Array,
  toRows: Int32Array,
  places: Int32Array,
  shift: number,
): void {
  const mask = places.length - 1;
  places.fill(0);
  for (let i = 0; i < codes.length; i++) places[(codes[i] >>> shift) & mask]++;
  for (let digit = 0, place = 0; digit <= mask; digit++) {
    const count = places[digit];
    places[digit] = place;
    place += count;
  }
  for (let i = 0; i < codes.length; i++) {
    const place = places[(codes[i] >>> shift) & mask]++;
    toCodes[place] = codes[i];
    toRows[place] = rows[i];
  }
}

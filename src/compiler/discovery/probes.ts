/**
 * What a few rows, the probes, show of a table: for each probe and each set of columns, the exact number of rows
 * that agree with it on those columns. Where A and B are independent given S, every probe has
 *
 *     rows(S, A, B) × rows(S) = rows(S, A) × rows(S, B)
 *
 * with duplicates or without, and a few exceptions move the two sides only a little. A sample of rows could not show
 * this, since it seldom holds two rows of one group.
 */
import type { EncodedColumn } from '../../values/dictionary.js';
import { sampleRows } from './sample-rows.js';

/** Bit `i` stands for column `i`. */
export type ColumnSet = number;

/** The bits of one integer. */
export const MOST_PROBES = 32;
const LEAST_PROBES = 8;

export class Probes {
  readonly #rows: number;
  readonly #count: number;
  /** At `set × count + probe`, the logarithm of the number of rows that agree. */
  readonly #logs: Float32Array;
  readonly #tolerance: number;

  /** Takes one pass over the columns, at about `stepsPerRow`, and memory for every set of them. */
  constructor(columns: readonly EncodedColumn[], stepsPerRow: number) {
    this.#rows = columns[0].codes.length;
    const probes = sampleRows(this.#rows, affordableProbes(columns, stepsPerRow));
    this.#count = probes.length;
    const counts = countAgreements(columns, probes);
    addSupersets(counts, probes.length);
    counts.fill(this.#rows, 0, probes.length);
    this.#logs = new Float32Array(counts.length);
    for (let i = 0; i < counts.length; i++) this.#logs[i] = Math.log(counts[i]);
    // The same few exceptions weigh more in a smaller table.
    this.#tolerance = 0.01 + Math.min(0.05, 100 / this.#rows);
  }

  /** The entropy of these columns, in nats. */
  entropy(set: ColumnSet): number {
    let sum = 0;
    for (let i = set * this.#count, end = i + this.#count; i < end; i++) sum += this.#logs[i];
    return Math.log(this.#rows) - sum / this.#count;
  }

  /** About how many distinct rows these columns have. Rare ones count for less than they should. */
  size(set: ColumnSet): number {
    return Math.exp(this.entropy(set));
  }

  independent(a: ColumnSet, b: ColumnSet, given: ColumnSet): boolean {
    const logs = this.#logs;
    const count = this.#count;
    let gap = 0;
    for (let probe = 0; probe < count; probe++) {
      const together = logs[(given | a | b) * count + probe] + logs[given * count + probe];
      gap += Math.abs(together - logs[(given | a) * count + probe] - logs[(given | b) * count + probe]);
    }
    return gap <= this.#tolerance * count;
  }
}

/** The pass costs a few steps for each value that agrees with a probe, so columns of few values get fewer probes. */
function affordableProbes(columns: readonly EncodedColumn[], stepsPerRow: number): number {
  const rows = sampleRows(columns[0].codes.length, MOST_PROBES);
  let agreeing = 0;
  for (const { codes } of columns) {
    for (let i = 0; i < rows.length; i++) for (let j = 0; j < i; j++) if (codes[rows[i]] === codes[rows[j]]) agreeing++;
  }
  const stepsPerProbe = (4 * agreeing) / rows.length ** 2;
  return Math.max(LEAST_PROBES, Math.min(MOST_PROBES, Math.floor(stepsPerRow / (stepsPerProbe + 0.01))));
}

const BLOCK_ROWS = 256;

/** At `set × probes + probe`, the number of rows that agree with the probe on just that set, if it is not empty. */
function countAgreements(columns: readonly EncodedColumn[], probes: Int32Array): Int32Array {
  const probesWith = columns.map(({ dictionary, codes }) => {
    const bits = new Int32Array(dictionary.size + 1);
    for (const [probe, row] of probes.entries()) bits[codes[row]] |= 1 << probe;
    return bits;
  });
  const counts = new Int32Array(2 ** columns.length * probes.length);
  const sets = new Int32Array(BLOCK_ROWS * MOST_PROBES);
  const touched = new Int32Array(BLOCK_ROWS);
  for (let start = 0; start < columns[0].codes.length; start += BLOCK_ROWS) {
    for (let i = 0; i < columns.length; i++) {
      markColumn(columns[i].codes.subarray(start, start + BLOCK_ROWS), probesWith[i], 1 << i, sets, touched);
    }
    countBlock(sets, touched, counts, probes.length);
  }
  return counts;
}

function markColumn(
  codes: Int32Array,
  probesWith: Int32Array,
  column: ColumnSet,
  sets: Int32Array,
  touched: Int32Array,
): void {
  for (let row = 0; row < codes.length; row++) {
    let bits = probesWith[codes[row]];
    touched[row] |= bits;
    for (; bits !== 0; bits &= bits - 1) sets[row * MOST_PROBES + 31 - Math.clz32(bits & -bits)] |= column;
  }
}

/** Leaves `sets` and `touched` clear for the next block. */
function countBlock(sets: Int32Array, touched: Int32Array, counts: Int32Array, probes: number): void {
  for (let row = 0; row < touched.length; row++) {
    for (let bits = touched[row]; bits !== 0; bits &= bits - 1) {
      const probe = 31 - Math.clz32(bits & -bits);
      counts[sets[row * MOST_PROBES + probe] * probes + probe]++;
      sets[row * MOST_PROBES + probe] = 0;
    }
    touched[row] = 0;
  }
}

/** Turns the rows that agree on just a set into those that agree on at least that set. */
function addSupersets(counts: Int32Array, probes: number): void {
  for (let half = probes; half < counts.length; half *= 2) {
    for (let start = 0; start < counts.length; start += 2 * half) {
      for (let i = start; i < start + half; i++) counts[i] += counts[i + half];
    }
  }
}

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

/** How far the two sides may differ: at most this share, and well under what chance gives in a random table. */
const TOLERANCE = 0.05;
const SHARE_OF_CHANCE = 0.2;
/** The share of the probes that may lie next to an exception. */
const UNLUCKY = 0.2;

export class Probes {
  readonly #rows: number;
  readonly #count: number;
  /** At `set × count + probe`, the number of rows that agree. */
  readonly #agreeing: Int32Array;
  readonly #entropies = new Map<ColumnSet, number>();

  /** Takes one pass over the columns, at about `stepsPerRow`, and memory for every set of them. */
  constructor(columns: readonly EncodedColumn[], stepsPerRow: number) {
    this.#rows = columns[0].codes.length;
    const probes = sampleRows(this.#rows, affordableProbes(columns, stepsPerRow));
    this.#count = probes.length;
    this.#agreeing = countAgreements(columns, probes);
    addSupersets(this.#agreeing, probes.length);
    this.#agreeing.fill(this.#rows, 0, probes.length);
  }

  /** The entropy of these columns, in nats. */
  entropy(set: ColumnSet): number {
    const entropy = this.#entropies.get(set) ?? this.#mean(set, Math.log);
    this.#entropies.set(set, entropy);
    return entropy;
  }

  /** About how many distinct rows these columns have. The estimate is unbiased, but more often low than high. */
  size(set: ColumnSet): number {
    return this.#mean(set, (rarity) => rarity);
  }

  independent(a: ColumnSet, b: ColumnSet, given: ColumnSet): boolean {
    const agreeing = this.#agreeing;
    const count = this.#count;
    let allowed = Math.floor(UNLUCKY * count);
    for (let probe = 0; probe < count; probe++) {
      const both = agreeing[(given | a | b) * count + probe];
      const apart = agreeing[(given | a) * count + probe] * agreeing[(given | b) * count + probe];
      const gap = Math.abs(apart / agreeing[given * count + probe] - both);
      if (gap > Math.min(TOLERANCE * both, SHARE_OF_CHANCE * Math.sqrt(both)) && allowed-- === 0) return false;
    }
    return true;
  }

  #mean(set: ColumnSet, term: (rarity: number) => number): number {
    let sum = 0;
    for (let i = set * this.#count, end = i + this.#count; i < end; i++) sum += term(this.#rows / this.#agreeing[i]);
    return sum / this.#count;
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

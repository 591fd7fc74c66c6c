import { gather } from '../../factorisation/indexes.js';
import type { EncodedColumn } from '../../values/dictionary.js';
import type { Budget } from './budget.js';
import { sampleRows } from './sample-rows.js';

/** A sample of this many times the square root of the rows has some 50 pairs, even where values occur only twice. */
const SAMPLE_FACTOR = 10;
const MOST_PAIRS = 192;
/** One pair in this many may break a dependency: exceptions should not change the column order. */
const PAIRS_PER_EXCEPTION = 64;

/**
 * For each column, the others that it seems to determine: they agree in sampled pairs of rows in which it agrees.
 * A column whose values hardly repeat determines everything and explains nothing, so it gets none.
 */
export function likelyDependants(columns: readonly EncodedColumn[], budget: Budget): Set<number>[] {
  const rows = columns[0].codes.length;
  const sample = sampleRows(rows, Math.ceil(SAMPLE_FACTOR * Math.sqrt(rows)));
  const sampled = columns.map((column) => gather(column.codes, sample));
  return columns.map((column, position) => {
    const dependants = new Set<number>();
    if (budget.spent || 2 * column.dictionary.size > rows) return dependants;
    const pairs = agreeingPairs(sampled[position]);
    for (const [other, codes] of sampled.entries()) {
      if (other === position || columns[other].dictionary.size > 1.1 * column.dictionary.size + 1) continue;
      const passed = pairsPassed(pairs, codes);
      budget.charge(passed + 32);
      if (passed === pairs.length) dependants.add(other);
    }
    return dependants;
  });
}

/** Positions with equal codes, two by two, from all over the list. */
function agreeingPairs(codes: Int32Array): number[] {
  const latest = new Map<number, number>();
  const pairs: number[] = [];
  // A large prime stride visits the positions out of order: neighbours in a sorted file agree on far too much.
  for (let step = 0; step < codes.length && pairs.length < 2 * MOST_PAIRS; step++) {
    const position = (step * 1_000_003) % codes.length;
    const before = latest.get(codes[position]);
    if (before !== undefined) pairs.push(before, position);
    latest.set(codes[position], position);
  }
  return pairs;
}

/** How far into `pairs` the codes agree, but for the exceptions allowed. */
function pairsPassed(pairs: readonly number[], codes: Int32Array): number {
  let allowed = Math.floor(pairs.length / 2 / PAIRS_PER_EXCEPTION);
  for (let i = 0; i < pairs.length; i += 2) if (codes[pairs[i]] !== codes[pairs[i + 1]] && allowed-- === 0) return i;
  return pairs.length;
}

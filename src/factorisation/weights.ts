/** Arithmetic on one number for each entry or union: counts, partial sums and minima. */

import { claimHeap } from '../errors/memory-budget.js';
import type { Dictionary, EncodedColumn } from '../values/dictionary.js';
import { encodeNumbers, encodeValues } from '../values/encode.js';
import { toInteger } from '../values/value.js';
import { doubles } from './scratch.js';

/** Doubles, or bigints once an integer has passed `EXACT`. */
export type Weights = Float64Array | readonly bigint[];

/** How weights combine across a union and across a product: (+, ×) exactly, (+, ×) in doubles, or (min, +). */
export type Semiring = 'integer' | 'real' | 'least';

/** While a running sum stays within this, each term added to it was within 2^53, and so exact. */
export const EXACT = 2 ** 52;

export function isDoubles(weights: Weights): weights is Float64Array {
  return weights instanceof Float64Array;
}

export function asDoubles(weights: Weights): Float64Array {
  return isDoubles(weights) ? weights : Float64Array.from(weights, Number);
}

export function asBigints(weights: Weights): readonly bigint[] {
  if (!isDoubles(weights)) return weights;
  claimHeap(weights.length, 256);
  return Array.from(weights, BigInt);
}

/** The weight that changes nothing in a product. */
export function units(semiring: Semiring, length: number): Float64Array {
  const weights = doubles(length);
  return semiring === 'least' ? weights : weights.fill(1);
}

/** The magnitude past which a loop over doubles must give way to bigints. */
export function limitOf(semiring: Semiring): number {
  return semiring === 'integer' ? EXACT : Number.POSITIVE_INFINITY;
}

/** Whether a loop over doubles is worth trying on these weights. */
export function inDoubles(semiring: Semiring, ...operands: Weights[]): boolean {
  return semiring !== 'integer' || operands.every(isDoubles);
}

export function gatherWeights(weights: Weights, at: Int32Array | null): Weights {
  if (at === null) return weights;
  if (!isDoubles(weights)) return Array.from(at, (position) => weights[position]);
  const gathered = doubles(at.length);
  for (let i = 0; i < at.length; i++) gathered[i] = weights[at[i]];
  return gathered;
}

/** `left[i]` times `right[at[i]]`. */
export function times(semiring: Semiring, left: Weights, right: Weights, at: Int32Array): Weights {
  if (semiring === 'least') return addDoubles(asDoubles(left), asDoubles(right), at);
  if (inDoubles(semiring, left, right)) {
    const product = doubles(left.length);
    if (multiplyInto(product, asDoubles(left), asDoubles(right), at, limitOf(semiring))) return product;
  }
  const factors = asBigints(right);
  return asBigints(left).map((weight, i) => weight * factors[at[i]]);
}

function addDoubles(left: Float64Array, right: Float64Array, at: Int32Array): Float64Array {
  const sums = doubles(left.length);
  for (let i = 0; i < left.length; i++) sums[i] = left[i] + right[at[i]];
  return sums;
}

/** False, with `products` left unfinished, if one passes `limit`. */
export function multiplyInto(
  products: Float64Array,
  left: Float64Array,
  right: Float64Array,
  at: Int32Array,
  limit: number,
): boolean {
  for (let i = 0; i < left.length; i++) {
    const product = left[i] * right[at[i]];
    if (Math.abs(product) > limit) return false;
    products[i] = product;
  }
  return true;
}

/** Adds up the weights of each union's entries. */
export function sumUnions(semiring: Semiring, perEntry: Weights, offsets: Int32Array | null): Weights {
  if (offsets === null) return perEntry;
  if (semiring === 'least') return leastOfRuns(asDoubles(perEntry), offsets);
  const sums = inDoubles(semiring, perEntry) ? sumRuns(asDoubles(perEntry), offsets, limitOf(semiring)) : null;
  if (sums !== null) return sums;
  const terms = asBigints(perEntry);
  return Array.from(offsets.subarray(1), (end, union) => terms.slice(offsets[union], end).reduce((a, b) => a + b, 0n));
}

function sumRuns(terms: Float64Array, offsets: Int32Array, limit: number): Float64Array | null {
  const sums = doubles(offsets.length - 1);
  for (let union = 0, entry = 0; union < sums.length; union++) {
    let sum = 0;
    for (const end = offsets[union + 1]; entry < end; entry++) {
      sum += terms[entry];
      if (Math.abs(sum) > limit) return null;
    }
    sums[union] = sum;
  }
  return sums;
}

function leastOfRuns(terms: Float64Array, offsets: Int32Array): Float64Array {
  const minima = doubles(offsets.length - 1);
  for (let union = 0, entry = 0; union < minima.length; union++) {
    let least = Number.POSITIVE_INFINITY;
    for (const end = offsets[union + 1]; entry < end; entry++) if (terms[entry] < least) least = terms[entry];
    minima[union] = least;
  }
  return minima;
}

/** `size` sums, where `terms[i]` goes to sum `at[i]`. */
export function sumInto(semiring: Semiring, terms: Weights, at: Int32Array, size: number): Weights {
  if (semiring === 'least') return leastInto(asDoubles(terms), at, size);
  const sums = inDoubles(semiring, terms) ? addInto(asDoubles(terms), at, size, limitOf(semiring)) : null;
  if (sums !== null) return sums;
  const exact = new Array<bigint>(size).fill(0n);
  for (const [i, term] of asBigints(terms).entries()) exact[at[i]] += term;
  return exact;
}

function addInto(terms: Float64Array, at: Int32Array, size: number, limit: number): Float64Array | null {
  const sums = doubles(size);
  for (let i = 0; i < terms.length; i++) {
    const sum = sums[at[i]] + terms[i];
    if (Math.abs(sum) > limit) return null;
    sums[at[i]] = sum;
  }
  return sums;
}

function leastInto(terms: Float64Array, at: Int32Array, size: number): Float64Array {
  const minima = doubles(size).fill(Number.POSITIVE_INFINITY);
  for (let i = 0; i < terms.length; i++) if (terms[i] < minima[at[i]]) minima[at[i]] = terms[i];
  return minima;
}

/** The weights of `first`, then those of `second`. */
export function joinWeights(first: Weights, second: Weights): Weights {
  if (!isDoubles(first) || !isDoubles(second)) return asBigints(first).concat(asBigints(second));
  const joined = doubles(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

/** The number that each of these codes stands for, and 0 for NULL. */
export function weightsOf(dictionary: Dictionary, codes: Int32Array): Weights {
  const { size } = dictionary;
  if (dictionary.kind === 'bigints') return Array.from(codes, (code) => (code < size ? dictionary.bigints[code] : 0n));
  if (dictionary.kind === 'text') throw new Error('internal error: text has no weight');
  const { numbers } = dictionary;
  const weights = new Float64Array(codes.length);
  for (let i = 0; i < codes.length; i++) if (codes[i] < size) weights[i] = numbers[codes[i]];
  return weights;
}

/** Integers as a column. A row is NULL where `nulls` is not 0. */
export function encodeWeights(weights: Weights, nulls: Uint8Array | null = null): EncodedColumn {
  if (isDoubles(weights)) return encodeNumbers('integer', weights, nulls);
  return encodeValues(
    'integer',
    weights.map((weight, row) => (nulls?.[row] ? null : toInteger(weight))),
  );
}

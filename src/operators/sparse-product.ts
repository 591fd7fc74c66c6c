/**
 * Removing a node joins its parent to its child: a product of two sparse matrices, found row by row
 * (Gustavson, 1978). The pattern is found once, and then the weights of each channel.
 */

import { ascending, totalLength, withRoom } from '../factorisation/indexes.js';
import { doubles, integers } from '../factorisation/scratch.js';
import { asBigints, asDoubles, inDoubles, limitOf, type Semiring, type Weights } from '../factorisation/weights.js';
import { bitsFor, sortCodes } from './sort-codes.js';

/** Where a sparse matrix has cells: each row is a run of columns. */
export interface Pattern {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  /** Every column is below this. */
  readonly width: number;
}

export interface ProductPattern extends Pattern {
  /** Whether two terms met in some cell. */
  readonly collides: boolean;
}

/** With `sorted`, the columns of each row ascend, provided that those of `right` do. */
export function productPattern(left: Pattern, right: Pattern, sorted: boolean): ProductPattern {
  const { width } = right;
  const starts = integers(left.starts.length);
  const marks = integers(width);
  const bits = bitsFor(sorted ? width : 0);
  const most = Math.min(width, right.columns.length) + 1;
  const terms = termsOf(left, right);
  // Pages that are never written cost nothing, so room for every term is cheaper than growing, up to a point.
  let columns: Int32Array = integers(most + Math.min(terms, (starts.length - 2) * most, 2 ** 22));
  for (let row = 1; row < starts.length; row++) {
    const first = starts[row - 1];
    if (first + most > columns.length) columns = withRoom(columns, first + most);
    starts[row] = reach(left, right, row, marks, columns, first);
    if (sorted && left.starts[row] - left.starts[row - 1] > 1) sortCodes(columns, first, starts[row], bits);
  }
  const cells = starts[starts.length - 1];
  return { starts, columns: columns.subarray(0, cells), width, collides: terms > cells };
}

/** The terms that a product adds up. */
export function termsOf(left: Pattern, right: Pattern): number {
  return totalLength(right.starts, left.columns);
}

/** Every cell. With few cells for its terms, a product is quicker to add up in full than to find the pattern of. */
export function fullPattern(rows: number, width: number): Pattern {
  const starts = integers(rows + 1);
  const columns = integers(rows * width);
  for (let row = 0; row < rows; row++) {
    columns.set(ascending(width), starts[row]);
    starts[row + 1] = starts[row] + width;
  }
  return { starts, columns, width };
}

/** Appends the columns that a row, counted from 1, reaches. Returns where they end. */
function reach(left: Pattern, right: Pattern, row: number, marks: Int32Array, into: Int32Array, first: number): number {
  const { starts, columns } = right;
  let filled = first;
  for (let cell = left.starts[row - 1], last = left.starts[row]; cell < last; cell++) {
    const middle = left.columns[cell];
    for (let entry = starts[middle], end = starts[middle + 1]; entry < end; entry++) {
      const column = columns[entry];
      // Kept if its mark is from an earlier row. That cannot be predicted, so there is no branch.
      into[filled] = column;
      filled += (marks[column] - row) >>> 31;
      marks[column] = row;
    }
  }
  return filled;
}

export interface Product {
  readonly left: Pattern;
  readonly right: Pattern;
  readonly result: Pattern;
}

/** Tells `places` the cell of the result that each column has in this row, counted from 1. */
function placeRow({ starts, columns }: Pattern, row: number, places: Int32Array): void {
  for (let cell = starts[row - 1], end = starts[row]; cell < end; cell++) places[columns[cell]] = cell;
}

/** Calls `visit` for each term of the product, with its cells in the result, on the left and on the right. */
function forEachTerm(
  { left, right, result }: Product,
  visit: (target: number, cell: number, entry: number) => void,
): void {
  const places = integers(result.width);
  const { starts, columns } = right;
  for (let row = 1; row < result.starts.length; row++) {
    placeRow(result, row, places);
    for (let cell = left.starts[row - 1], last = left.starts[row]; cell < last; cell++) {
      const middle = left.columns[cell];
      for (let entry = starts[middle], end = starts[middle + 1]; entry < end; entry++) {
        visit(places[columns[entry]], cell, entry);
      }
    }
  }
}

/** For each cell of the result, one cell on the right that leads to it. */
export function witnesses(product: Product): Int32Array {
  const found = integers(product.result.columns.length);
  forEachTerm(product, (target, _, entry) => {
    found[target] = entry;
  });
  return found;
}

/** The weight of each cell of the result. Null on the right stands for weights that change nothing. */
export function productWeights(semiring: Semiring, product: Product, left: Weights, right: Weights | null): Weights {
  if (inDoubles(semiring, left, right ?? left)) {
    const weights = multiplyDoubles(semiring, product, asDoubles(left), right && asDoubles(right));
    if (weights !== null) return weights;
  }
  const [a, b] = [asBigints(left), right && asBigints(right)];
  const exact = new Array<bigint>(product.result.columns.length).fill(0n);
  forEachTerm(product, (target, cell, entry) => {
    exact[target] += b === null ? a[cell] : a[cell] * b[entry];
  });
  return exact;
}

function multiplyDoubles(
  semiring: Semiring,
  product: Product,
  a: Float64Array,
  b: Float64Array | null,
): Float64Array | null {
  const { left, right, result } = product;
  const weights = doubles(result.columns.length);
  const places = integers(result.width);
  const limit = limitOf(semiring);
  if (semiring === 'least') weights.fill(Number.POSITIVE_INFINITY);
  for (let row = 1; row < result.starts.length; row++) {
    placeRow(result, row, places);
    if (semiring === 'least') minimiseRow(left, right, row, a, b, places, weights);
    else if (!sumRow(left, right, row, a, b, places, weights, limit)) return null;
  }
  return weights;
}

/** False if a sum passes `limit`. */
function sumRow(
  left: Pattern,
  { starts, columns }: Pattern,
  row: number,
  a: Float64Array,
  b: Float64Array | null,
  places: Int32Array,
  sums: Float64Array,
  limit: number,
): boolean {
  const middles = left.columns;
  for (let cell = left.starts[row - 1], last = left.starts[row]; cell < last; cell++) {
    const weight = a[cell];
    for (let entry = starts[middles[cell]], end = starts[middles[cell] + 1]; entry < end; entry++) {
      const target = places[columns[entry]];
      const sum = sums[target] + (b === null ? weight : weight * b[entry]);
      if (Math.abs(sum) > limit) return false;
      sums[target] = sum;
    }
  }
  return true;
}

function minimiseRow(
  left: Pattern,
  { starts, columns }: Pattern,
  row: number,
  a: Float64Array,
  b: Float64Array | null,
  places: Int32Array,
  minima: Float64Array,
): void {
  const middles = left.columns;
  for (let cell = left.starts[row - 1], last = left.starts[row]; cell < last; cell++) {
    for (let entry = starts[middles[cell]], end = starts[middles[cell] + 1]; entry < end; entry++) {
      const target = places[columns[entry]];
      const term = b === null ? a[cell] : a[cell] + b[entry];
      if (term < minima[target]) minima[target] = term;
    }
  }
}

/**
 * Removing a node joins its parent to its child: a product of two sparse matrices, found row by row
 * (Gustavson, 1978). The pattern is found once, and then the weights of each channel.
 */
import { sortCodes, withRoom } from '../factorisation/indexes.js';
import { asBigints, asDoubles, inDoubles, limitOf, type Semiring, type Weights } from '../factorisation/weights.js';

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
  const starts = new Int32Array(left.starts.length);
  const marks = new Int32Array(width);
  const most = Math.min(width, right.columns.length) + 1;
  let terms = 0;
  for (let cell = 0; cell < left.columns.length; cell++) {
    terms += right.starts[left.columns[cell] + 1] - right.starts[left.columns[cell]];
  }
  // Pages that are never written cost nothing, so room for every term is cheaper than growing, up to a point.
  let columns: Int32Array = new Int32Array(most + Math.min(terms, (starts.length - 2) * most, 2 ** 22));
  for (let row = 1; row < starts.length; row++) {
    const first = starts[row - 1];
    if (first + most > columns.length) columns = withRoom(columns, first + most);
    starts[row] = reach(left, right, row, marks, columns, first);
    if (sorted && left.starts[row] - left.starts[row - 1] > 1) sortCodes(columns, first, starts[row], marks, row);
  }
  const cells = starts[starts.length - 1];
  return { starts, columns: columns.subarray(0, cells), width, collides: terms > cells };
}

/** As `productPattern`, sorted, where `left` is one row that reaches every row of `right`. */
export function patternOfAll({ columns, width }: Pattern): ProductPattern {
  const used = new Uint8Array(width);
  for (let entry = 0; entry < columns.length; entry++) used[columns[entry]] = 1;
  const reached = new Int32Array(Math.min(width, columns.length) + 1);
  let cells = 0;
  for (let column = 0; column < width; column++) {
    reached[cells] = column;
    cells += used[column];
  }
  return {
    starts: Int32Array.of(0, cells),
    columns: reached.subarray(0, cells),
    width,
    collides: columns.length > cells,
  };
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
  const places = new Int32Array(result.width);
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
  const found = new Int32Array(product.result.columns.length);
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
  const weights = new Float64Array(result.columns.length);
  const places = new Int32Array(result.width);
  const { starts, columns } = right;
  const least = semiring === 'least';
  const limit = limitOf(semiring);
  if (least) weights.fill(Number.POSITIVE_INFINITY);
  for (let row = 1; row < result.starts.length; row++) {
    placeRow(result, row, places);
    for (let cell = left.starts[row - 1], last = left.starts[row]; cell < last; cell++) {
      const weight = a[cell];
      const end = starts[left.columns[cell] + 1];
      for (let entry = starts[left.columns[cell]]; entry < end; entry++) {
        const target = places[columns[entry]];
        if (least) {
          const term = b === null ? weight : weight + b[entry];
          if (term < weights[target]) weights[target] = term;
        } else {
          const sum = weights[target] + (b === null ? weight : weight * b[entry]);
          if (Math.abs(sum) > limit) return null;
          weights[target] = sum;
        }
      }
    }
  }
  return weights;
}

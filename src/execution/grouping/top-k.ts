import type { SortKey } from '../../factorisation/rows.js';
import { compareValues } from '../../values/value.js';
import type { Sortable } from './results.js';

export type Ranking = Sortable & Pick<SortKey, 'descending' | 'nullsFirst'>;

/** The `count` of these rows that sort first, in ascending order of row, found with a heap of that size. */
export function topK(rows: Int32Array, rankings: readonly Ranking[], count: number): Int32Array {
  if (count >= rows.length) return rows;
  const order = (a: number, b: number): number => {
    for (const { numbers, isNull, descending, nullsFirst } of rankings) {
      const nulls = Number(isNull(a)) - Number(isNull(b));
      if (nulls !== 0) return nullsFirst ? -nulls : nulls;
      const values = isNull(a) ? 0 : compareValues(numbers[a], numbers[b]);
      if (values !== 0) return descending ? -values : values;
    }
    return a - b;
  };
  // The row that sorts last is at the top.
  const heap = rows.slice(0, count);
  const sink = (from: number): void => {
    const row = heap[from];
    let at = from;
    for (let child = 2 * at + 1; child < count; child = 2 * at + 1) {
      if (child + 1 < count && order(heap[child + 1], heap[child]) > 0) child++;
      if (order(heap[child], row) <= 0) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = row;
  };
  for (let at = (count >> 1) - 1; at >= 0; at--) sink(at);
  const { numbers, descending, isNull } = rankings[0];
  for (let i = count; i < rows.length && count > 0; i++) {
    const row = rows[i];
    const later = descending ? numbers[row] < numbers[heap[0]] : numbers[row] > numbers[heap[0]];
    if ((later && !isNull(row) && !isNull(heap[0])) || order(row, heap[0]) > 0) continue;
    heap[0] = row;
    sink(0);
  }
  return heap.sort();
}

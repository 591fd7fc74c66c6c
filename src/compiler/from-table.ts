import { present } from '../errors/fdb-error.js';
import { Branch, emptyFactorisation, type Factorisation, unionsOf } from '../factorisation/factorisation.js';
import { ascending } from '../factorisation/indexes.js';
import { Tally } from '../factorisation/tally.js';
import { gatherWeights, sumUnions, units, type Weights } from '../factorisation/weights.js';
import { addLeaf } from '../ftree/attributes.js';
import { hiddenAttribute, pathTree } from '../ftree/ftree.js';
import type { EncodedColumn } from '../values/dictionary.js';
import type { FlatTable } from '../values/flat-table.js';
import { sortRuns } from './radix-sort.js';

export interface TableOptions {
  /** The columns to keep, from the root down. By default all, in the table's order. */
  readonly order?: readonly string[];
  /** Forget how often each row occurs. */
  readonly distinct?: boolean;
  /** How often each row of the table occurs. By default once. */
  readonly repeats?: Weights;
}

/** A flat table over a path f-tree, with a hidden count under the last node if any row repeats. Nothing is shared. */
export function factoriseTable(table: FlatTable, options: TableOptions = {}): Factorisation {
  const { order = table.names, distinct = false, repeats } = options;
  const byName = new Map(table.names.map((name, i) => [name, table.columns[i]]));
  const columnOf = (name: string): EncodedColumn => present(byName.get(name), 'such column');
  const ftree = pathTree(order);
  if (table.rows === 0) return emptyFactorisation(ftree, (name) => columnOf(name).dictionary.type);

  const branches = new Map<string, Branch>();
  const rows = ascending(table.rows).slice();
  let runs: Int32Array = Int32Array.of(0, table.rows);
  for (const name of order) {
    const column = columnOf(name);
    const level = splitRuns(sortRuns({ rows, runs }, column), runs);
    branches.set(name, new Branch(unionsOf(column.dictionary, level.values, level.offsets), null, true));
    runs = level.runs;
  }
  if (distinct || (repeats === undefined && runs.length > table.rows)) return { ftree, branches, empty: false };
  const counts = sumUnions('integer', repeats ? gatherWeights(repeats, rows) : units('integer', table.rows), runs);
  const count = hiddenAttribute();
  branches.set(count, new Branch(new Tally(counts.length, counts), null, true));
  return { ftree: addLeaf(ftree, count, order), branches, empty: false };
}

/** Each run becomes a union of its distinct codes, and each of those a shorter run. */
function splitRuns(
  codes: Int32Array,
  runs: Int32Array,
): { values: Int32Array; offsets: Int32Array | null; runs: Int32Array } {
  if (runs.length > codes.length) return { values: codes, offsets: null, runs };
  const offsets = new Int32Array(runs.length);
  const shorter = new Int32Array(codes.length + 1);
  let entries = 0;
  for (let run = 1, row = 0; run < runs.length; run++) {
    for (let previous = -1, end = runs[run]; row < end; row++) {
      if (codes[row] === previous) continue;
      previous = codes[row];
      codes[entries] = previous;
      shorter[entries++] = row;
    }
    offsets[run] = entries;
  }
  shorter[entries] = codes.length;
  return { values: codes.slice(0, entries), offsets, runs: shorter.subarray(0, entries + 1) };
}

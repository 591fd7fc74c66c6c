/** Finds a row by its number, skipping whole subtrees by their row counts. */
import { countRows, rowCounts } from './count.js';
import { branchOf, type Factorisation } from './factorisation.js';
import { startsOf } from './indexes.js';
import { entryAt, type LevelPlan } from './levels.js';
import { isDoubles, type Weights } from './weights.js';

export interface RowPlace {
  /** For each level, how many entries of its union come before the row's. */
  readonly positions: Int32Array;
  readonly entries: Int32Array;
  /** How many copies of the row come before this one, and how many from this one on. */
  readonly skipped: bigint;
  readonly repeats: bigint;
}

/** A function from a row's number, counted from 0, to its place. The factorisation must have that row. */
export function rowFinder(input: Factorisation, plan: readonly LevelPlan[]): (row: bigint) => RowPlace {
  const total = countRows(input);
  const levels = plan.map(({ node, parent, key }) => {
    const { unions, links } = branchOf(input, node);
    const { perEntry } = rowCounts(input, node);
    const starts = startsOf(unions);
    return { unions, links, parent, key, starts, running: perEntry && runningTotals(perEntry, starts) };
  });
  return (row) => {
    const positions = new Int32Array(levels.length);
    const entries = new Int32Array(levels.length);
    // `rows` agree with the entries chosen so far, and `skip` of them come before the one sought.
    let rows = total;
    let skip = row;
    for (const [level, { unions, links, parent, key, starts, running }] of levels.entries()) {
      const above = parent < 0 ? 0 : entries[parent];
      const union = links === null ? above : links[above];
      const [start, end] = [starts[union], starts[union + 1]];
      entries[level] = start;
      if (end - start === 1) continue;
      const upTo = (entry: number): bigint => BigInt(entry === start ? 0 : (running?.[entry - 1] ?? entry - start));
      const endsInNull = key !== null && unions.values[end - 1] === unions.dictionary.size;
      const before = (position: number): bigint => {
        if (key === null) return upTo(start + position);
        if (position === 0) return 0n;
        const last = endsInNull ? end - 1 : end;
        const leading = endsInNull && key.nullsFirst;
        const taken = leading ? position - 1 : position;
        const values = key.descending ? upTo(last) - upTo(last - taken) : upTo(start + taken);
        return leading ? values + upTo(end) - upTo(last) : values;
      };
      const others = rows / upTo(end);
      const wanted = skip / others;
      let position = 0;
      for (let high = end - start - 1; position < high; ) {
        const middle = (position + high + 1) >>> 1;
        if (before(middle) <= wanted) position = middle;
        else high = middle - 1;
      }
      const entry = key === null ? start + position : entryAt(key, start, end, endsInNull, position);
      positions[level] = position;
      entries[level] = entry;
      skip -= before(position) * others;
      rows = (upTo(entry + 1) - upTo(entry)) * others;
    }
    return { positions, entries, skipped: skip, repeats: rows - skip };
  };
}

const totalled = new WeakMap<Weights, { readonly starts: Int32Array; readonly totals: Weights }>();

/** For each entry, the rows under it and under the entries before it in its union. */
function runningTotals(perEntry: Weights, starts: Int32Array): Weights {
  if (starts.length > perEntry.length) return perEntry;
  const known = totalled.get(perEntry);
  if (known?.starts === starts) return known.totals;
  const totals = (isDoubles(perEntry) && accumulateDoubles(perEntry, starts)) || accumulateBigints(perEntry, starts);
  totalled.set(perEntry, { starts, totals });
  return totals;
}

function accumulateDoubles(perEntry: Float64Array, starts: Int32Array): Float64Array | null {
  const totals = new Float64Array(perEntry.length);
  for (let union = 1, entry = 0; union < starts.length; union++) {
    let sum = 0;
    for (const end = starts[union]; entry < end; entry++) {
      sum += perEntry[entry];
      totals[entry] = sum;
    }
    if (sum > Number.MAX_SAFE_INTEGER) return null;
  }
  return totals;
}

function accumulateBigints(perEntry: Weights, starts: Int32Array): bigint[] {
  const totals: bigint[] = [];
  for (let union = 1, entry = 0; union < starts.length; union++) {
    for (let sum = 0n; entry < starts[union]; entry++) {
      sum += BigInt(perEntry[entry]);
      totals.push(sum);
    }
  }
  return totals;
}

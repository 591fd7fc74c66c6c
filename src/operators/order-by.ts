/** ORDER BY, OFFSET and LIMIT: restructuring, so that enumeration gives the order, and skipping by row counts. */
import { countRows } from '../factorisation/count.js';
import { type Factorisation, unionsAt } from '../factorisation/factorisation.js';
import { rowFinder } from '../factorisation/kth-row.js';
import { type Rows, type SortKey, sliceRows } from '../factorisation/rows.js';
import { type FNode, nodeOf, parentOf } from '../ftree/ftree.js';
import { lesser } from '../values/value.js';
import { removeNodes } from './project.js';
import { raise } from './restructure.js';
import { type CodeRange, keepRange } from './select.js';
import type { Trace } from './trace.js';

export interface Page {
  readonly keys: readonly SortKey[];
  readonly offset: bigint;
  readonly limit: bigint | null;
}

/** Below this many rows, restructuring them all is quicker than finding the ones that the page needs. */
const FEW_ROWS = 256n;

/** The page of rows, with no columns yet. */
export function orderBy(input: Factorisation, { keys, offset, limit }: Page, trace?: Trace): Rows {
  let current = input;
  let skip = offset;
  if (limit !== null && !enumeratesInOrder(input, keys)) {
    for (const key of keys) {
      const total = countRows(current);
      if (total <= FEW_ROWS || skip >= total || limit === 0n) break;
      const span = valuesOfPage(current, key, skip, lesser(skip + limit, total) - 1n);
      current = keepRange(current, key.attribute, span.range);
      skip = span.skip;
      if (!span.single) break;
    }
    trace?.('select', () => `the values of ${keys[0].attribute} that the page has`, current);
  }
  const factorisation = raise(
    current,
    keys.map(({ attribute }) => attribute),
    trace,
  );
  const count = countRows(factorisation);
  return sliceRows({ factorisation, columns: [], order: keys, offset: 0n, count }, skip, limit ?? count);
}

function enumeratesInOrder({ ftree }: Factorisation, keys: readonly SortKey[]): boolean {
  const earlier = new Set<FNode | null>([null]);
  return keys.every(({ attribute }) => {
    const node = nodeOf(ftree, attribute);
    return earlier.add(node).has(parentOf(ftree, node));
  });
}

/** The values of `key` in the rows from `first` to `last`, and how many rows with those values come before. */
function valuesOfPage(
  input: Factorisation,
  key: SortKey,
  first: bigint,
  last: bigint,
): { range: CodeRange; skip: bigint; single: boolean } {
  const counted = removeNodes(input, (attribute) => attribute === key.attribute);
  const { values, dictionary } = unionsAt(counted, key.attribute);
  const find = rowFinder(counted, [{ node: nodeOf(counted.ftree, key.attribute), parent: -1, key }]);
  const [start, end] = [find(first), find(last)];
  const codes = [values[start.entries[0]], values[end.entries[0]]];
  const [low, high] = [Math.min(...codes), Math.max(...codes)];
  // NULL has the highest code, but in two of the four orders it comes next to the lowest.
  const wraps = low < high && high === dictionary.size && key.descending !== key.nullsFirst;
  const range = wraps ? { from: 0, to: low + 1, orNull: true } : { from: low, to: high + 1 };
  return { range, skip: start.skipped, single: low === high };
}

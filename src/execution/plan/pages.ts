/** A stretch of rows as a relation of its own. */
import { factoriseTable } from '../../compiler/from-table.js';
import { claimMemory } from '../../errors/memory-budget.js';
import { openCursor } from '../../factorisation/cursor.js';
import { type Factorisation, unionsAt } from '../../factorisation/factorisation.js';
import type { Rows } from '../../factorisation/rows.js';
import { attributesOf, keyOf, nodeOf, nodesOf, visible } from '../../ftree/ftree.js';
import { orderBy, type Page } from '../../operators/order-by.js';
import { relabel } from '../../operators/rename.js';
import { slice } from '../../operators/slice.js';
import type { Trace } from '../../operators/trace.js';
import type { Need, Relation, Run } from './run.js';
import { trimmed } from './trim.js';

/** Up to this many rows, reading them is quicker than cutting the factorisation, whose size does not matter then. */
const FEW_ROWS = 20_000n;

/** Just the rows of a page, in no order. `need` must include its sort keys. */
export function pageOf(run: Run, input: Relation, page: Page, need: Need): Relation {
  const { factorisation, statistics } = trimmed(run, input, need);
  const rows = orderBy(factorisation, page, run.trace);
  return { factorisation: stretchOf(rows, page.limit, run.trace), statistics, imported: false, paged: true };
}

/** The rows of the stretch, with all the attributes of its factorisation. `most` bounds their number. */
export function stretchOf(rows: Rows, most: bigint | null, trace?: Trace): Factorisation {
  const few = most !== null && most <= FEW_ROWS;
  const result = few ? collect(rows) : slice(rows);
  trace?.(few ? 'stream' : 'limit', () => `${most ?? 'all'} rows from row ${rows.offset + 1n} on`, result);
  return result;
}

function collect(rows: Rows): Factorisation {
  const { factorisation } = rows;
  const names = visible(nodesOf(factorisation.ftree)).map(keyOf);
  // The columns of `rows` come first, since they decide the order among ties.
  const shown = [
    ...rows.columns,
    ...names.map((name) => ({ name, attribute: name, type: unionsAt(factorisation, name).type })),
  ];
  const cursor = openCursor({ ...rows, columns: shown });
  claimMemory(Number(rows.count), 8 * shown.length);
  const codes = names.map(() => new Int32Array(Number(rows.count)));
  const repeats = new Float64Array(Number(rows.count));
  let filled = 0;
  for (; cursor.next() >= 0; filled++) {
    for (let i = 0; i < names.length; i++) codes[i][filled] = cursor.codes[rows.columns.length + i];
    repeats[filled] = cursor.repeats;
  }
  const columns = codes.map((list, i) => ({
    dictionary: cursor.dictionaries[rows.columns.length + i],
    codes: list.subarray(0, filled),
  }));
  const table = factoriseTable({ names, columns, rows: filled }, { repeats: repeats.subarray(0, filled) });
  if (attributesOf(factorisation.ftree).length === names.length) return table;
  return relabel(table, (name) => nodeOf(factorisation.ftree, name).attributes);
}

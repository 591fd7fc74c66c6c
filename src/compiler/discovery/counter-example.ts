/** Why a table does not fit the f-tree that a user asked for, in its own values. */
import { FdbError } from '../../errors/fdb-error.js';
import { startsOf } from '../../factorisation/indexes.js';
import type { AttributeSet } from '../../ftree/ftree.js';
import { type Dictionary, type EncodedColumn, valueAt } from '../../values/dictionary.js';
import { valueText } from '../../values/display.js';
import type { FlatTable } from '../../values/flat-table.js';
import { firstDifference } from './equal-columns.js';
import type { Level } from './levels.js';

const LONGEST_VALUE = 60;

/** Throws unless the columns of one node are equal in every row. */
export function checkEqualColumns(table: FlatTable, [first, ...others]: AttributeSet): void {
  for (const other of others) {
    const [a, b] = [columnOf(table, first), columnOf(table, other)];
    const refuse = (reason: string): FdbError =>
      refusal(`"${first}" and "${other}" share a node, but ${reason}. Give each a node of its own`);
    if (a.dictionary.type !== b.dictionary.type) {
      throw refuse(`one is ${a.dictionary.type} and the other ${b.dictionary.type}`);
    }
    const row = firstDifference(a, b);
    if (row < 0) continue;
    const values = [binding(first, a.dictionary, a.codes[row]), binding(other, b.dictionary, b.codes[row])];
    throw refuse(`row ${row + 1} has ${values.join(' and ')}`);
  }
}

/** A level that its ancestors in the f-tree do not decide. */
export interface Place {
  readonly table: FlatTable;
  /** The name of each level. */
  readonly order: readonly string[];
  readonly levels: readonly Level[];
  readonly depth: number;
  readonly ancestors: readonly number[];
}

/** The error for two unions of that level, which differ although they agree on the ancestors. */
export function misfit(place: Place, unions: readonly [number, number]): FdbError {
  const { order, levels, depth, ancestors } = place;
  const level = levels[depth];
  const rows = unions.map((union) => level.unionRows[union]);
  const others = [...order.keys()].slice(0, depth).filter((above) => !ancestors.includes(above));
  const differing = others.filter((above) => levels[above].codes[rows[0]] !== levels[above].codes[rows[1]]);
  const show = (depths: readonly number[], row: number): string =>
    depths.map((at) => binding(order[at], levels[at].unions.dictionary, levels[at].codes[row])).join(', ');
  const context = ancestors.length > 0 ? `where ${show(ancestors, rows[0])}, ` : '';
  const sides = rows.map((row) => `(${show(others, row)})`);
  const shown = (code: number): string => binding(order[depth], level.unions.dictionary, code);
  const remedy = `Put "${order[depth]}" on one path with ${differing.map((at) => `"${order[at]}"`).join(', ')}`;

  const starts = startsOf(level.unions);
  const codes = unions.map((union) => level.unions.values.subarray(starts[union], starts[union + 1]));
  for (const side of [0, 1]) {
    const opposite = new Set(codes[1 - side]);
    const extra = codes[side].find((code) => !opposite.has(code));
    if (extra === undefined) continue;
    return refusal(
      `${context}there are rows with ${sides[1 - side]} and rows with ${shown(extra)}, ` +
        `so it would make a row with both, and the table has none. ${remedy}`,
    );
  }

  const [left, right] = rows.map((row) => occurrences(place, row));
  const [x] = codes[0];
  const y = codes[0].find((code) => BigInt(left[x]) * BigInt(right[code]) !== BigInt(left[code]) * BigInt(right[x]));
  const tallies = [left, right].map(
    (counts, side) => `${sides[side]} has ${counts[x]} with ${shown(x)} and ${counts[y ?? x]} with ${shown(y ?? x)}`,
  );
  return refusal(
    `${context}the numbers of repeated rows are not a product of one number for each branch: ` +
      `${tallies.join(', but ')}. ${remedy}`,
  );
}

/** For each code of the level, the table's rows that have it and agree with sorted row `row` on the levels before. */
function occurrences({ table, order, levels, depth }: Place, row: number): Int32Array {
  const before = order.slice(0, depth).map((name) => columnOf(table, name).codes);
  const wanted = before.map((_, above) => levels[above].codes[row]);
  const { codes } = columnOf(table, order[depth]);
  const counts = new Int32Array(levels[depth].bound);
  for (let at = 0; at < table.rows; at++) {
    let above = 0;
    while (above < depth && before[above][at] === wanted[above]) above++;
    if (above === depth) counts[codes[at]]++;
  }
  return counts;
}

function refusal(reason: string): FdbError {
  return new FdbError('BAD_FTREE', `The table does not fit this f-tree: ${reason}, or leave out --ftree.`);
}

function columnOf(table: FlatTable, name: string): EncodedColumn {
  return table.columns[table.names.indexOf(name)];
}

function binding(name: string, dictionary: Dictionary, code: number): string {
  const value = valueAt(dictionary, code);
  if (value === null) return `${name} = NULL`;
  const text = valueText(value, dictionary.type);
  const short = text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
  return `${name} = ${dictionary.type === 'text' ? JSON.stringify(short) : short}`;
}

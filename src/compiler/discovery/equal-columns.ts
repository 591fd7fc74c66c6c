import { type EncodedColumn, valueAt } from '../../values/dictionary.js';
import type { FlatTable } from '../../values/flat-table.js';
import { translateCodes } from '../../values/translate.js';

/** The first row in which two columns of one type differ, or -1. Here NULL equals NULL. */
export function firstDifference(a: EncodedColumn, b: EncodedColumn): number {
  const inB = translateCodes(a.dictionary, b.dictionary);
  inB[a.dictionary.size] = b.dictionary.size;
  for (let row = 0; row < a.codes.length; row++) if (inB[a.codes[row]] !== b.codes[row]) return row;
  return -1;
}

/** The positions of the table's columns, with those that are equal in every row put together. */
export function equalColumns(table: FlatTable): number[][] {
  const classes: number[][] = [];
  const alike = new Map<string, number[]>();
  for (const [position, column] of table.columns.entries()) {
    const outline = outlineOf(column);
    const members = alike.get(outline);
    if (members !== undefined && firstDifference(table.columns[members[0]], column) < 0) {
      members.push(position);
    } else {
      classes.push([position]);
      alike.set(outline, classes[classes.length - 1]);
    }
  }
  return classes;
}

const OUTLINE_ROWS = 64;

/** Equal for equal columns, and seldom otherwise. */
function outlineOf({ dictionary, codes }: EncodedColumn): string {
  const step = Math.ceil(codes.length / OUTLINE_ROWS);
  let outline = `${dictionary.type} ${dictionary.size} ${valueAt(dictionary, 0)}`;
  for (let row = 0; row < codes.length; row += step) outline += ` ${codes[row]}`;
  return outline;
}

import { openCursor } from '../../src/factorisation/cursor.js';
import { type Rows, sliceRows } from '../../src/factorisation/rows.js';
import { formatTimestamp } from '../../src/values/calendar.js';
import { valueAt } from '../../src/values/dictionary.js';
import { valueText } from '../../src/values/display.js';
import type { Column, ColumnType, Value } from '../../src/values/value.js';
import type { Chunk, EncodeSettings, Terminal } from './encoder.js';
import { terminalText } from './terminal-text.js';
import { cutToWidth, loadMeasure, type Measure } from './text-width.js';

const SHOWN_ROWS = 40n;
/** Where text is cut when there is no terminal to fit. */
const WIDEST_TEXT = 120;
/** Text is cut down to this before any column is left out. */
const NARROWEST_TEXT = 12;
/** More of a value than any terminal has room for. */
const LONGEST_MEASURED = 2000;

interface TableColumn {
  readonly type: ColumnType;
  readonly name: string;
  /** Safe for a terminal. Null for NULL. */
  readonly cells: readonly (string | null)[];
}

export async function* encodeTable(rows: Rows, { terminal }: EncodeSettings): AsyncGenerator<Chunk> {
  const cursor = openCursor(sliceRows(rows, 0n, SHOWN_ROWS));
  const tuples: Value[][] = [];
  while (cursor.next() >= 0) {
    const tuple = cursor.dictionaries.map((dictionary, column) => valueAt(dictionary, cursor.codes[column]));
    for (let repeat = 0; repeat < cursor.repeats; repeat++) tuples.push(tuple);
  }
  yield { bytes: Buffer.from(await drawTable(rows.columns, tuples, rows.count, terminal)), rows: tuples.length };
}

/** Draws `tuples`, the first of `total` rows, as lines that fit the terminal. */
export async function drawTable(
  columns: readonly Column[],
  tuples: readonly (readonly Value[])[],
  total: bigint,
  terminal: Terminal | null,
): Promise<string> {
  const all = columns.map(({ name, type }, column): TableColumn => {
    return { type, name: cellText(name, 'text'), cells: tuples.map((tuple) => nullableText(tuple[column], type)) };
  });
  const measure = await loadMeasure(all.flatMap(({ name, cells }) => [name, ...cells]));
  const widths = fitWidths(all, measure, terminal?.width ?? null);
  const shown = all.slice(0, widths.length);
  const paint = (style: number, text: string): string => (terminal?.colour ? `\x1b[${style}m${text}\x1b[0m` : text);
  const bar = paint(DIM, '│');
  const rule = (left: string, middle: string, right: string): string =>
    paint(DIM, left + widths.map((width) => '─'.repeat(width + 2)).join(middle) + right);
  const line = (cellOf: (column: TableColumn) => readonly [text: string, style?: number]): string => {
    const cells = shown.map((column, i) => {
      const [whole, style] = cellOf(column);
      const text = cutToWidth(whole, widths[i], measure);
      const padding = ' '.repeat(widths[i] - measure(text));
      const painted = style === undefined ? text : paint(style, text);
      return column.type === 'integer' || column.type === 'real' ? padding + painted : painted + padding;
    });
    return `${bar} ${cells.join(` ${bar} `)} ${bar}`;
  };
  const body = tuples.map((_, row) => line(({ cells }) => (cells[row] === null ? ['NULL', DIM] : [cells[row]])));
  const totals = [tally(total, tuples.length, 'row')];
  if (shown.length < all.length) totals.push(tally(BigInt(all.length), shown.length, 'column'));
  const onOneLine = terminal === null || totals.join(', ').length <= terminal.width;
  return [
    rule('┌', '┬', '┐'),
    line(({ name }) => [name, BOLD]),
    line(({ type }) => [type, DIM]),
    ...(body.length > 0 ? [rule('├', '┼', '┤'), ...body] : []),
    rule('└', '┴', '┘'),
    `${totals.join(onOneLine ? ', ' : '\n')}\n`,
  ].join('\n');
}

const BOLD = 1;
const DIM = 2;

function nullableText(value: Value, type: ColumnType): string | null {
  if (value === null) return null;
  // Without colour, only the quotes tell this text from a NULL.
  return value === 'NULL' ? '"NULL"' : cellText(value, type);
}

function cellText(value: NonNullable<Value>, type: ColumnType): string {
  if (type === 'timestamp') return formatTimestamp(value as number | bigint, ' ');
  const text = valueText(value, type);
  return terminalText(text.length > LONGEST_MEASURED ? `${text.slice(0, LONGEST_MEASURED)}…` : text);
}

function tally(total: bigint, shown: number, noun: string): string {
  // Not toLocaleString, whose first call costs more than a whole query.
  const digits = String(total).replace(/\B(?=(\d{3})+$)/g, ',');
  return `${digits} ${noun}${total === 1n ? '' : 's'}${BigInt(shown) < total ? ` (first ${shown} shown)` : ''}`;
}

/**
 * The widths of as many leading columns as fit. The widest text and names are cut first. Other values are
 * whole or left out, unless the first column alone is wider than the terminal.
 */
function fitWidths(columns: readonly TableColumn[], measure: Measure, room: number | null): number[] {
  const sizes = columns.map(({ name, type, cells }) => {
    const values = Math.max(type.length, ...cells.map((cell) => measure(cell ?? 'NULL')));
    return { whole: Math.max(values, measure(name)), least: type === 'text' ? 0 : values };
  });
  const cutAt = (limit: number): number[] => sizes.map(({ whole, least }) => Math.max(least, Math.min(whole, limit)));
  if (room === null) return cutAt(WIDEST_TEXT);
  const lineWidth = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width + 3, 1);
  while (sizes.length > 1 && lineWidth(cutAt(NARROWEST_TEXT)) > room) sizes.pop();
  let limit = Math.min(room, LONGEST_MEASURED);
  while (limit > NARROWEST_TEXT && lineWidth(cutAt(limit)) > room) limit--;
  return cutAt(limit).map((width) => Math.max(1, Math.min(width, room - 4)));
}

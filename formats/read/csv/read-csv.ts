import type { FlatTable } from '../../../src/values/flat-table.js';
import { columnNames } from '../columns/column-names.js';
import { typedTable } from '../columns/typed-table.js';
import type { ByteStream } from '../input/byte-stream.js';
import { feedText } from '../input/feed.js';
import type { Reading } from '../reading.js';
import { counted } from '../wording.js';
import { CsvParser } from './csv-parser.js';
import { detectLayout } from './layout.js';

const SAMPLE_BYTES = 2 ** 20;

/** Reads delimited UTF-8 text. `firstLine` is the number in the file of the first line of `input`. */
export async function readCsv(input: ByteStream, firstLine: number, reading: Reading): Promise<FlatTable> {
  const head = await input.peek(SAMPLE_BYTES + 1);
  const layout = detectLayout(head.subarray(0, SAMPLE_BYTES), head.length <= SAMPLE_BYTES, firstLine, reading);
  const parser = new CsvParser(layout, firstLine, reading);
  await feedText(input, parser, reading);
  const { header, columns, rows, places, skippedRows } = parser;
  if (columns.length === 0) {
    const skipped = firstLine > 1 ? ' below the lines that --skip passes over' : '';
    throw reading.error(null, `the file is empty${skipped}. A table needs a header, or names given with --columns.`);
  }
  if (skippedRows > 0) {
    reading.notice(
      `skipped ${counted(skippedRows, 'row')} with only empty fields. Use --keep-empty-rows to keep such rows.`,
    );
  }
  const repeats = header?.map((name, index) => columns[index].firstRowWith(name)) ?? [];
  if (repeats.length > 1 && repeats.every((row) => row >= 0 && row === repeats[0])) {
    reading.notice(
      `line ${places.lineOf(repeats[0])} repeats the header, and is read as data. If files were joined, remove it.`,
    );
  }
  const names = columnNames(header ?? columns.map(() => ''), reading, header === null ? null : 'header');
  const placeOf = (row: number): string => `line ${places.lineOf(row)}`;
  return typedTable({ names, columns, rows, placeOf, semicolons: layout.dialect.delimiter === ';' }, reading);
}

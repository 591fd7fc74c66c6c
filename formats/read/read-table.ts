import { Table } from '../../src/execution/table.js';
import { readCsv } from './csv/read-csv.js';
import { withInput } from './input/open-input.js';
import { skipLines } from './input/skip-lines.js';
import { toUtf8 } from './input/to-utf8.js';
import { checkReadOptions, type ReadOptions } from './options.js';
import { Reading } from './reading.js';

export type { ReadOptions } from './options.js';

/** Reads a file, standard input (`'-'`) or a stream as a table for `Store.import`. */
export async function readTable(source: string | NodeJS.ReadableStream, options: ReadOptions = {}): Promise<Table> {
  checkReadOptions(options);
  const reading = new Reading(
    source === '-' ? 'standard input' : typeof source === 'string' ? source : 'the stream',
    options,
  );
  const content = await withInput(source, reading, async (input) => {
    const text = await toUtf8(input, reading);
    return readCsv(text, await skipLines(text, reading), reading);
  });
  for (const notice of reading.notices) options.onNotice?.(notice);
  return new Table(content, reading.notices);
}

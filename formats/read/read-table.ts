import { stat } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { FdbError } from '../../src/errors/fdb-error.js';
import { withMemoryLimit } from '../../src/errors/memory-budget.js';
import { type ReadingFlags, readingFlagsOf } from '../../src/execution/reading-flags.js';
import { Table } from '../../src/execution/table.js';
import { decodeArchive } from '../../src/storage/archive.js';
import type { ByteStream } from './input/byte-stream.js';
import { binaryFormat, HEAD_BYTES, textFormat } from './input/detect-format.js';
import { type Source, wholeInput, withInput } from './input/open-input.js';
import { skipLines } from './input/skip-lines.js';
import { toUtf8 } from './input/to-utf8.js';
import { checkReadOptions, type ReadOptions } from './options.js';
import { Reading } from './reading.js';

export type { ReadOptions } from './options.js';

/**
 * Reads a file, standard input (`'-'`) or a stream as a table for `Store.import`. The format, the encoding and the
 * types are detected where `options` does not give them. A stream is closed afterwards, whatever the outcome.
 */
export async function readTable(source: string | NodeJS.ReadableStream, options: ReadOptions = {}): Promise<Table> {
  checkReadOptions(options);
  const reading = new Reading(labelOf(source), options);
  const version = await versionOf(source);
  const content = await withInput(source, reading, (input) => readContent(input, reading));
  for (const notice of reading.notices) options.onNotice?.(notice);
  const used = structuredClone(readingFlagsOf(options));
  return new Table(content, reading.notices, async (flags, { signal, onProgress, onNotice }) => {
    checkReadOptions(flags);
    const wanted: ReadingFlags = { ...used, ...structuredClone(flags) };
    if (isDeepStrictEqual(wanted, used)) return null;
    if (version === null || version !== (await versionOf(source))) {
      throw reading.error(
        null,
        'it cannot be read again with the reading flags given to import. Pass them to readTable.',
        'BAD_OPTION',
      );
    }
    return readTable(source, { ...wanted, memoryLimit: reading.memoryLimit, signal, onProgress, onNotice });
  });
}

/** Changes whenever the file does. Null for what can be read only once. */
async function versionOf(source: Source): Promise<string | null> {
  const status = typeof source === 'string' && source !== '-' ? await stat(source).catch(() => null) : null;
  return status?.isFile() ? `${status.dev} ${status.ino} ${status.size} ${status.mtimeMs}` : null;
}

/** Each reader is loaded only for a file that needs it. */
async function readContent(input: ByteStream, reading: Reading): Promise<Table['content']> {
  const format = binaryFormat((await input.peek(HEAD_BYTES)).subarray(0, HEAD_BYTES), reading);
  if (format !== null) reading.noticeUnusedOptions(format);
  switch (format) {
    case 'parquet':
      return (await import('./parquet/read-parquet.js')).readParquet(await wholeInput(input, reading), reading);
    case 'msgpack': {
      const bytes = await wholeInput(input, reading);
      return withMemoryLimit(reading.memoryLimit, () => decodeArchive(bytes, reading.label));
    }
    case 'msgpack-rows':
      return (await import('./keyed/read-msgpack-rows.js')).readMsgpackRows(input, reading);
  }
  const text = await toUtf8(input, reading);
  const firstLine = await skipLines(text, reading);
  if (textFormat(await text.peek(HEAD_BYTES), reading) === 'csv') {
    return (await import('./csv/read-csv.js')).readCsv(text, firstLine, reading);
  }
  reading.noticeUnusedOptions('json');
  return (await import('./keyed/read-json.js')).readJson(text, firstLine, reading);
}

function labelOf(source: Source): string {
  if (typeof source === 'string') return source === '-' ? 'standard input' : source;
  if (typeof source?.[Symbol.asyncIterator] !== 'function') {
    throw new FdbError('BAD_OPTION', "readTable takes a path, '-' for standard input, or a readable stream.");
  }
  return 'path' in source && typeof source.path === 'string' ? source.path : 'the stream';
}

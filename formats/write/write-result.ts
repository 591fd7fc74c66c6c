import { basename } from 'node:path';
import { type Control, checkAborted } from '../../src/errors/control.js';
import { FdbError } from '../../src/errors/fdb-error.js';
import type { Result } from '../../src/execution/result.js';
import type { Rows } from '../../src/factorisation/rows.js';
import { openDestination } from './destination.js';
import type { Chunk, EncodeSettings } from './encoder.js';
import { loadEncoder } from './load-encoder.js';
import { extensionOf, formatOfPath, isBinary, isFlat, isGzipPath, type OutputFormat } from './output-formats.js';
import { parsePart, rowsOfPart } from './part.js';
import type { Sink } from './sink.js';
import { guardSize, guardUnsharedSize } from './size-guard.js';
import { terminalLines } from './terminal-text.js';
import { checkWriteOptions, type WriteOptions } from './write-options.js';

export type { WriteOptions } from './write-options.js';

export interface WriteSummary {
  /** The rows of the result, or of its part. */
  readonly rows: bigint;
  /** Bytes written, after compression. */
  readonly bytes: number;
  readonly notices: readonly string[];
}

/**
 * Writes a result to a file or a stream, in bounded memory.
 *
 * A file appears under its name only when it is complete, and is compressed if the name ends in `.gz`.
 * A stream is written with back-pressure and left open. If its reader goes away, the error's `cause.code` is `EPIPE`.
 */
export async function writeResult(
  result: Result,
  destination: string | NodeJS.WritableStream,
  options: WriteOptions = {},
): Promise<WriteSummary> {
  checkArguments(result, destination);
  checkWriteOptions(options);
  checkAborted(options);
  const { part, spreadsheet = false } = options;
  const rows = part === undefined ? result.rows : rowsOfPart(result.rows, parsePart(part));
  const path = typeof destination === 'string' ? destination : '';
  const gzip = isGzipPath(path);
  const notices: string[] = [];
  const notice = (text: string): void => {
    notices.push(text);
    options.onNotice?.(text);
  };

  let sink = await openDestination(destination, options.signal);
  try {
    const { terminal } = sink;
    const format = chooseFormat(path, options, terminal !== null, notice);
    if (terminal !== null && (gzip || isBinary(format))) {
      throw new FdbError(
        'BAD_OPTION',
        `${gzip ? 'gzip' : format} is binary, and would garble the terminal. Name a file with --output, or use a pipe.`,
      );
    }
    const encoder = await loadEncoder(format);
    const settings: EncodeSettings = {
      spreadsheet,
      terminal,
      notice,
      // The query of the whole would not give the rows of a part again.
      sql: rows.count === result.rows.count ? result.sql : null,
      needRoom: async (bytes) => (gzip ? undefined : guardUnsharedSize(bytes, sink)),
    };
    if ((format === 'msgpack' || format === 'nested-json') && rows.order.length > 0) {
      notice(`A factorisation has no order of rows, so ${format} does not keep ORDER BY. A flat format does.`);
    }
    if (isFlat(format)) {
      const encode = (sample: Rows) => encoder(sample, { ...settings, notice: () => {} });
      const label = gzip ? `gzipped ${format}` : format;
      await guardSize({ rows, encode, gzip, label }, gzip || format === 'parquet', sink);
    }
    if (gzip) sink = (await import('./gzip-sink.js')).gzipSink(sink);
    const chunks = encoder(rows, settings);
    const report = progressReporter(format, rows, path, options);
    // A table has escaped its cells itself, and its colours must get through.
    await pump(terminal === null || format === 'table' ? chunks : forTerminal(chunks), sink, report, options);
    return { rows: rows.count, bytes: await sink.finish(), notices };
  } catch (error) {
    await sink.discard();
    checkAborted(options);
    throw error;
  }
}

function checkArguments(result: Result, destination: string | NodeJS.WritableStream): void {
  if (typeof result?.rows?.count !== 'bigint') {
    throw new FdbError('BAD_OPTION', 'writeResult needs the result of store.query or store.read. Was it awaited?');
  }
  const usable =
    typeof destination === 'string'
      ? destination !== '' && !destination.includes('\0')
      : typeof destination?.write === 'function' && typeof destination.on === 'function';
  if (!usable) throw new FdbError('BAD_OPTION', 'The output must be the path of a file, or a writable Node.js stream.');
  if (result.columns.length === 0) {
    throw new FdbError('UNSUPPORTED', 'A result with no columns cannot be written. Select at least one.');
  }
}

function chooseFormat(
  path: string,
  { format, spreadsheet }: WriteOptions,
  onTerminal: boolean,
  notice: (text: string) => void,
): OutputFormat {
  const named = format ?? formatOfPath(path);
  if (named === null) {
    const fallback = onTerminal && !spreadsheet ? 'table' : 'csv';
    const extension = extensionOf(path);
    if (extension !== '' && extension !== '.txt') {
      notice(`No format has the extension ${extension}, so "${path}" holds ${fallback}. Choose another with --format.`);
    }
    return fallback;
  }
  if (spreadsheet && named !== 'csv' && named !== 'tsv') {
    throw new FdbError('BAD_OPTION', `--spreadsheet is for csv and tsv, not ${named}. Drop it, or use --format csv.`);
  }
  return named;
}

/** Each chunk is encoded while the one before it is being written. */
async function pump(
  chunks: Iterable<Chunk> | AsyncIterable<Chunk>,
  sink: Sink,
  report: (chunk: Chunk) => void,
  control: Control,
): Promise<void> {
  let writing = Promise.resolve();
  for await (const chunk of chunks) {
    await writing;
    checkAborted(control);
    writing = sink.write(chunk.bytes).then(() => report(chunk));
    // It is awaited above or below, unless the encoder fails first.
    writing.catch(() => {});
  }
  await writing;
  checkAborted(control);
}

async function* forTerminal(chunks: Iterable<Chunk> | AsyncIterable<Chunk>): AsyncGenerator<Chunk> {
  for await (const { bytes, rows } of chunks) {
    yield { bytes: Buffer.from(terminalLines(Buffer.from(bytes).toString())), rows };
  }
}

function progressReporter(format: OutputFormat, rows: Rows, path: string, control: Control): (chunk: Chunk) => void {
  const phase = `writing ${path === '' || path === '-' ? format : basename(path)}`;
  const flat = isFlat(format);
  let done = 0;
  return (chunk) => {
    done += flat ? chunk.rows : chunk.bytes.length;
    control.onProgress?.({ phase, done, total: flat ? Number(rows.count) : null, unit: flat ? 'rows' : 'bytes' });
  };
}

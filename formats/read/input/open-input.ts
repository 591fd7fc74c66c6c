import { constants } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { addAbortSignal, pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { checkAborted } from '../../../src/errors/control.js';
import { FdbError } from '../../../src/errors/fdb-error.js';
import type { Reading } from '../reading.js';
import { mebibytes, withoutControls } from '../wording.js';
import { ByteStream } from './byte-stream.js';

export type Source = string | NodeJS.ReadableStream;

const CHUNK_BYTES = 2 ** 20;
/** A download is sometimes gzipped once more on its way. */
const GZIP_LAYERS = 2;

/** Runs `read` on the bytes of `source`, gunzipped if need be, and closes the source afterwards. */
export async function withInput<T>(
  source: Source,
  reading: Reading,
  read: (input: ByteStream) => Promise<T>,
): Promise<T> {
  const { stream, size } = await open(source, reading);
  try {
    if (reading.options.signal) addAbortSignal(reading.options.signal, stream);
    let input = new ByteStream(chunksOf(stream, size, reading));
    for (let layer = 0; layer < GZIP_LAYERS && isGzip(await input.peek(2)); layer++) {
      input = new ByteStream(gunzipped(input, reading));
    }
    return await read(input);
  } finally {
    stream.destroy();
  }
}

/** The rest of the input, for a format that cannot be read from front to back. */
export async function wholeInput(input: ByteStream, reading: Reading): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of input) {
    length += chunk.length;
    if (length > constants.MAX_LENGTH) {
      const limit = mebibytes(constants.MAX_LENGTH);
      throw reading.error(null, `the limit for a file of this format is ${limit}. Split it.`, 'LIMIT_EXCEEDED');
    }
    reading.claim(chunk.length);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function open(source: Source, reading: Reading): Promise<{ stream: Readable; size: number | null }> {
  if (source === '-') return { stream: process.stdin, size: null };
  if (typeof source !== 'string') {
    return { stream: source instanceof Readable ? source : Readable.from(source), size: null };
  }
  const status = await stat(source).catch((error) => {
    throw failure(error, reading);
  });
  if (status.isDirectory()) throw reading.error(null, 'this is a directory. Name the files in it instead.');
  return {
    stream: createReadStream(source, { highWaterMark: CHUNK_BYTES }),
    size: status.isFile() ? status.size : null,
  };
}

async function* chunksOf(stream: Readable, total: number | null, reading: Reading): AsyncGenerator<Buffer> {
  let done = 0;
  for await (const chunk of guarded(stream, reading)) {
    done += chunk.length;
    reading.options.onProgress?.({ phase: `reading ${reading.label}`, done, total, unit: 'bytes' });
    yield chunk;
  }
}

async function* guarded(stream: Readable, reading: Reading): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of stream) {
      if (typeof chunk === 'string' || chunk instanceof Uint8Array)
        yield Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk);
      else throw reading.error(null, 'the stream gives objects, not bytes. Pass rows straight to Store.import.');
    }
  } catch (error) {
    checkAborted(reading.options);
    throw failure(error, reading);
  }
}

function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

async function* gunzipped(input: ByteStream, reading: Reading): AsyncGenerator<Buffer> {
  try {
    // A failure at any stage of the pipeline comes out of its last stream.
    yield* pipeline(Readable.from(input, { highWaterMark: 1 }), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    const fault = code === 'Z_BUF_ERROR' ? 'cut short' : `damaged (${message})`;
    throw reading.error(null, `the gzip data is ${fault}. Copy or download the file again.`, 'BAD_INPUT', error);
  }
}

function failure(error: unknown, reading: Reading): FdbError {
  if (error instanceof FdbError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    return reading.error(null, 'there is no such file. Check the path.', 'FILE_NOT_FOUND', error);
  }
  const reason =
    code === 'EACCES' ? 'permission to read it was denied. Check its permissions.' : `reading failed (${message}).`;
  return reading.error(null, withoutControls(reason), 'IO_ERROR', error);
}

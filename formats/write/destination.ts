import { constants, openSync, type Stats } from 'node:fs';
import { lstat, open, readlink, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import type { Writable } from 'node:stream';
import { checkAborted } from '../../src/errors/control.js';
import { fileSink, handleSink } from './file-sink.js';
import { cannotWrite, errorCode, type Sink } from './sink.js';
import { streamSink } from './stream-sink.js';

/** A regular file is replaced whole. What a rename would destroy (a pipe, a device, a link) is written through. */
export async function openDestination(
  destination: string | NodeJS.WritableStream,
  signal: AbortSignal | undefined,
): Promise<Sink> {
  if (destination === '-' || destination === process.stdout) {
    return streamSink(process.stdout, 'standard output', signal);
  }
  if (typeof destination !== 'string') return streamSink(destination, 'the output stream', signal);
  const name = `"${destination}"`;
  try {
    return await openPath(destination, name, signal);
  } catch (error) {
    throw cannotWrite(name, error);
  }
}

/** Where `/dev/stdout` and a shell's `>(command)` lead. The file behind one is shared with whoever opened it. */
const DESCRIPTOR = new RegExp(`^/(?:dev|proc/${process.pid}(?:/task/\\d+)?)/fd/(\\d+)$`);

async function openPath(given: string, name: string, signal: AbortSignal | undefined): Promise<Sink> {
  // Also refuses a loop of links, before they are followed one by one.
  const existing = await stat(given).catch(nullIfMissing);
  if (existing?.isDirectory() || given.endsWith(sep) || given.endsWith('/')) {
    throw Object.assign(new Error('illegal operation on a directory'), { code: 'EISDIR' });
  }
  const path = await followLinks(given);
  const descriptor = DESCRIPTOR.exec(path)?.[1];
  if (descriptor === '1') return streamSink(process.stdout, name, signal);
  if (descriptor === '2') return streamSink(process.stderr, name, signal);
  if (existing?.isFIFO()) return ownedStreamSink(await openPipe(path, signal), name, signal);
  if (descriptor === undefined && (existing === null || existing.isFile())) return fileSink(path, name, existing);
  return openInPlace(path, name, existing, signal);
}

function nullIfMissing(error: unknown): null {
  if (errorCode(error) === 'ENOENT') return null;
  throw error;
}

/** Unlike `realpath`, this follows a link to a file that does not exist yet, and stops at a descriptor. */
async function followLinks(given: string): Promise<string> {
  const directory = await realpath(dirname(given));
  const path = join(directory, basename(given));
  if (DESCRIPTOR.test(path) || !(await lstat(path).catch(nullIfMissing))?.isSymbolicLink()) return path;
  const target = await readlink(path);
  // Not `join`, which would cancel a `..` against a directory that is itself a link.
  return followLinks(isAbsolute(target) ? target : directory + sep + target);
}

/** Waits for a reader by polling: a blocking open or write could not be aborted. */
async function openPipe(path: string, signal: AbortSignal | undefined): Promise<Writable> {
  const { Socket } = await import('node:net');
  for (;;) {
    try {
      return new Socket({ fd: openSync(path, constants.O_WRONLY | constants.O_NONBLOCK), readable: false });
    } catch (error) {
      if (errorCode(error) !== 'ENXIO') throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, 20));
    checkAborted({ signal });
  }
}

async function openInPlace(
  path: string,
  name: string,
  existing: Stats | null,
  signal: AbortSignal | undefined,
): Promise<Sink> {
  const { isatty, WriteStream } = await import('node:tty');
  const handle = await open(path, constants.O_WRONLY | constants.O_APPEND | constants.O_NOCTTY);
  if (!isatty(handle.fd)) return handleSink(handle, name, existing?.isFile() ? path : null);
  await handle.close();
  return ownedStreamSink(new WriteStream(openSync(path, constants.O_WRONLY | constants.O_NOCTTY)), name, signal);
}

function ownedStreamSink(stream: Writable, name: string, signal: AbortSignal | undefined): Sink {
  const sink = streamSink(stream, name, signal);
  return {
    ...sink,
    finish: () => sink.finish().finally(() => stream.destroy()),
    discard: () => sink.discard().finally(() => stream.destroy()),
  };
}

import { fstatSync } from 'node:fs';
import type { WriteStream } from 'node:tty';
import type { Terminal } from './encoder.js';
import { cannotWrite, type Sink } from './sink.js';

/** Writes to a stream that belongs to someone else: it is never ended, and holds one chunk of ours at a time. */
export function streamSink(stream: NodeJS.WritableStream, name: string, signal: AbortSignal | undefined): Sink {
  // Standard output is done with a chunk at its callback. PassThrough is not, nor is whatever intercepts `write`.
  const mayKeepChunks = stream !== process.stdout || !('fd' in stream) || Object.hasOwn(stream, 'write');
  let length = 0;
  let failure: unknown = null;
  let interrupt = (): void => {};
  const fail = (error: unknown): void => {
    failure ??= error;
    interrupt();
  };
  const onClose = (): void => fail(new Error('it was closed before the last row'));
  const onAbort = (): void => fail(signal?.reason);
  stream.on('error', fail).on('close', onClose);
  signal?.addEventListener('abort', onAbort);

  const release = async (): Promise<void> => {
    // A stream may report a failed write once more, as an event, after the callback. That must find a listener.
    const { destroyed, closed } = stream as Partial<WriteStream>;
    if (destroyed && !closed) stream.once('error', () => {});
    stream.removeListener('error', fail).removeListener('close', onClose);
    signal?.removeEventListener('abort', onAbort);
  };
  return {
    name,
    terminal: terminalOf(stream),
    disk: diskOf(stream),
    async write(bytes) {
      const chunk = mayKeepChunks ? Buffer.from(bytes) : bytes;
      await new Promise<void>((resolve) => {
        interrupt = resolve;
        if (failure !== null) resolve();
        else stream.write(chunk, (error) => (error ? fail(error) : resolve()));
      });
      // Standard output can be synchronous. Without this turn, no timer or signal handler would run until the end.
      await new Promise(setImmediate);
      if (failure !== null) throw cannotWrite(name, failure);
      length += chunk.length;
    },
    finish: () => release().then(() => length),
    discard: release,
  };
}

function terminalOf(stream: NodeJS.WritableStream): Terminal | null {
  const { isTTY, columns } = stream as Partial<WriteStream>;
  if (!isTTY) return null;
  return { width: columns || 80, colour: !process.env.NO_COLOR && process.env.TERM !== 'dumb' };
}

/** Standard output is often a file, and then the disk's size matters as much as with `--output`. */
function diskOf(stream: NodeJS.WritableStream): string | null {
  const { fd } = stream as { fd?: unknown };
  try {
    return typeof fd === 'number' && fstatSync(fd).isFile() ? `/dev/fd/${fd}` : null;
  } catch {
    return null;
  }
}

import { addAbortSignal, type Readable } from 'node:stream';
import { FdbError } from '../../src/errors/fdb-error.js';

/** Ctrl-C at the prompt: what was typed of the statement is dropped. */
export const CANCELLED = Symbol('cancelled');

/** Where the shell's input comes from: a terminal or a script. */
export interface LineSource {
  /** Null at the end. `continuing` says that the line will continue an unfinished statement. */
  next(continuing: boolean): Promise<string | typeof CANCELLED | null>;
  /** Runs what the lines so far have completed. */
  run<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T>;
  close(): void;
}

/** Lines are handed on as they arrive, so another program can hold a conversation with the shell. */
export function scriptLines(input: Readable, signal: AbortSignal): LineSource {
  const lines = linesOf(addAbortSignal(signal, input));
  return {
    next: async () => (await lines.next()).value ?? null,
    run: (work) => work(signal),
    close: () => input.destroy(),
  };
}

/** Not readline, which would also break at a carriage return inside a string. */
async function* linesOf(input: Readable): AsyncGenerator<string, undefined> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decode = (chunk?: Buffer): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch (cause) {
      throw new FdbError('BAD_INPUT', 'The script is not UTF-8 text. Save it as UTF-8.', { cause });
    }
  };
  let rest = '';
  for await (const chunk of input) {
    const lines = decode(chunk).split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    yield* lines;
  }
  rest += decode();
  if (rest !== '') yield rest;
}

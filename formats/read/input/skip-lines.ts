import { checkAborted } from '../../../src/errors/control.js';
import { afterLine, INCOMPLETE } from '../csv/record-scanner.js';
import type { Reading } from '../reading.js';
import type { ByteStream } from './byte-stream.js';

/** Drops the lines that `--skip` counts, and returns the number of the next one. */
export async function skipLines(input: ByteStream, reading: Reading): Promise<number> {
  const count = reading.options.skip ?? 0;
  for (let skipped = 0; skipped < count; ) {
    const bytes = await input.peek(2 ** 16);
    checkAborted(reading.options);
    if (bytes.length === 0) break;
    let at = 0;
    for (; skipped < count && at < bytes.length; skipped++) {
      const next = afterLine(bytes, at, input.ended);
      if (next === INCOMPLETE) {
        // The last two bytes may be the start of the line's end.
        at = Math.max(at, bytes.length - 2);
        break;
      }
      at = next;
    }
    input.skip(at);
  }
  return count + 1;
}

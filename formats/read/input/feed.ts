import { isUtf8 } from 'node:buffer';
import { checkAborted } from '../../../src/errors/control.js';
import { LIMITS } from '../../../src/errors/limits.js';
import type { Reading } from '../reading.js';
import { mebibytes } from '../wording.js';
import type { ByteStream } from './byte-stream.js';
import { surveyUtf8 } from './utf8-survey.js';

export interface RecordParser {
  /** Where the next record starts, such as `line 4`. */
  readonly place: string;
  /**
   * Reads the whole records at the start of `bytes`, and returns their length. With `last`, no more bytes follow.
   * The bytes are overwritten afterwards.
   */
  consume(bytes: Buffer, last: boolean): number;
}

export interface TextParser extends RecordParser {
  readonly line: number;
}

/** Gives `parser` all of the input. A record that a chunk cuts in two is offered again with what follows it. */
export async function feed(input: ByteStream, parser: RecordParser, reading: Reading): Promise<void> {
  // One buffer serves throughout: fresh memory for each chunk costs more than the copying does.
  let buffer = Buffer.alloc(0);
  let held = 0;
  let wanted = 0;
  for await (const chunk of input) {
    checkAborted(reading.options);
    if (held + chunk.length > buffer.length) {
      const larger = Buffer.allocUnsafe(2 * (held + chunk.length));
      buffer.copy(larger, 0, 0, held);
      buffer = larger;
    }
    held += chunk.copy(buffer, held);
    if (held < wanted) continue;
    const used = parser.consume(buffer.subarray(0, held), false);
    buffer.copyWithin(0, used, held);
    held -= used;
    if (held > LIMITS.rowBytes) {
      const message = `a row is longer than ${mebibytes(LIMITS.rowBytes)}, which is the limit. Check that the file is a table.`;
      throw reading.error(parser.place, message, 'LIMIT_EXCEEDED');
    }
    // Doubling keeps the work linear however long a record is.
    wanted = Math.min(2 * held, LIMITS.rowBytes + 1);
  }
  parser.consume(buffer.subarray(0, held), true);
}

/** As `feed`, and stops at the first bytes that are not UTF-8. */
export function feedText(input: ByteStream, parser: TextParser, reading: Reading): Promise<void> {
  const checked: RecordParser = {
    get place() {
      return parser.place;
    },
    consume(bytes, last) {
      const firstLine = parser.line;
      const used = parser.consume(bytes, last);
      if (isUtf8(bytes.subarray(0, used))) return used;
      const line = firstLine + lineBreaksIn(bytes, 0, surveyUtf8(bytes).firstFault);
      throw reading.error(
        `line ${line}`,
        `some bytes are not valid in ${reading.options.encoding ?? 'the encoding of the rest of the file'}. ` +
          'Mend the line, or name the right encoding with --encoding.',
      );
    },
  };
  return feed(input, checked, reading);
}

/** Counts LF, CRLF and a lone CR as one each. */
export function lineBreaksIn(bytes: Buffer, start: number, end: number): number {
  let breaks = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] === 0x0a || (bytes[at] === 0x0d && bytes[at + 1] !== 0x0a)) breaks++;
  }
  return breaks;
}

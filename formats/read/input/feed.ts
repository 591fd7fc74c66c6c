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
  /** Reads the whole records at the start of `bytes`, and returns their length. With `last`, no more bytes follow. */
  consume(bytes: Buffer, last: boolean): number;
}

export interface TextParser extends RecordParser {
  readonly line: number;
}

const LEAST_CHUNK = 2 ** 16;

/** Gives `parser` all of the input. A record that a chunk cuts in two is offered again with what follows it. */
export async function feed(input: ByteStream, parser: RecordParser, reading: Reading): Promise<void> {
  for (let wanted = LEAST_CHUNK; ; ) {
    const bytes = await input.peek(wanted);
    checkAborted(reading.options);
    const used = parser.consume(bytes, input.ended);
    if (input.ended) return;
    input.skip(used);
    const left = bytes.length - used;
    if (left > LIMITS.rowBytes) {
      const message = `a row is longer than ${mebibytes(LIMITS.rowBytes)}, which is the limit. Check that the file is a table.`;
      throw reading.error(parser.place, message, 'LIMIT_EXCEEDED');
    }
    // Doubling keeps the work linear however long a record is.
    wanted = Math.min(left + Math.max(left, LEAST_CHUNK), LIMITS.rowBytes + 1);
  }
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

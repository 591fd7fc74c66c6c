import { isUtf8 } from 'node:buffer';
import { READ_FORMATS } from '../../../src/execution/reading-flags.js';
import { isArchive } from '../../../src/storage/archive.js';
import type { Reading } from '../reading.js';
import { foreignBinary, foreignText } from './foreign-files.js';
import { evidentEncoding } from './to-utf8.js';

export type BinaryFormat = 'parquet' | 'msgpack' | 'msgpack-rows';

/** Enough of a file to tell its format. */
export const HEAD_BYTES = 2 ** 13;

const DELIMITED = ['csv', 'tsv', 'tab'];
const JSON_TEXT = ['json', 'jsonl', 'ndjson'];

/** The binary format of a file, or null for text. The content decides; the name only settles what that leaves open. */
export function binaryFormat(head: Buffer, reading: Reading): BinaryFormat | null {
  const { format, encoding } = reading.options;
  const named = format ?? reading.extension;
  const foreign = foreignBinary(head, reading.extension);
  if (foreign !== null) throw reading.error(null, foreign);
  const found =
    markedFormat(head) ?? (startsWithRowMap(head) && ![...DELIMITED, 'txt'].includes(named) ? 'msgpack-rows' : null);
  if (found !== null) {
    if (format === undefined || format === found || (format === 'msgpack' && found === 'msgpack-rows')) return found;
    throw reading.error(null, `this is a ${found} file, but --format says ${format}. Leave --format out.`);
  }
  if (named === 'parquet' || named === 'msgpack-rows') return named;
  if (named === 'msgpack') return head.length === 0 && reading.options.type ? 'msgpack-rows' : named;
  if (format === undefined && encoding === undefined && isBinary(head, named)) {
    throw reading.error(
      null,
      `this is a binary file of a kind that cannot be imported. The formats are ${READ_FORMATS.join(', ')}. ` +
        'If it is text after all, use --format and --encoding.',
    );
  }
  return null;
}

/** The format of a file that has been decoded to UTF-8. */
export function textFormat(head: Buffer, reading: Reading): 'csv' | 'json' {
  const { format, delimiter } = reading.options;
  if (format !== undefined) return DELIMITED.includes(format) ? 'csv' : 'json';
  const text = head.toString('utf8', 0, HEAD_BYTES);
  const foreign = foreignText(text);
  if (foreign !== null) throw reading.error(null, foreign);
  if (JSON_TEXT.includes(reading.extension)) return 'json';
  if (delimiter !== undefined) return 'csv';
  if (/^\s*(?:\[\s*)?\{\s*"(?:[^"\\\n]|\\.)*"\s*:/.test(text)) return 'json';
  return !DELIMITED.includes(reading.extension) && /^\s*(?:\[\s*[\]{[]|\[\s*\n|\{\s*\})/.test(text) ? 'json' : 'csv';
}

function markedFormat(head: Buffer): BinaryFormat | null {
  if (isArchive(head)) return 'msgpack';
  // A Thrift field follows the mark, where a header that starts with PAR1 would go on with text.
  return head.toString('latin1', 0, 4) === 'PAR1' && (head[4] === 0 || (head[4] > 0x0d && head[4] < 0x20))
    ? 'parquet'
    : null;
}

/** A MessagePack map whose first key is a string. */
function startsWithRowMap(head: Buffer): boolean {
  const wide = head[0] === 0xde && head[1] < 8 ? 3 : head[0] === 0xdf && head[1] === 0 ? 5 : 0;
  const key = head[0] > 0x80 && head[0] <= 0x8f ? 1 : wide;
  return key > 0 && ((head[key] & 0xe0) === 0xa0 || head[key] === 0xd9 || head[key] === 0xda);
}

/** A value may hold any control character, so a file that is named as text gets the benefit of the doubt. */
function isBinary(head: Buffer, named: string): boolean {
  if (evidentEncoding(head) !== null) return false;
  const controls = head.filter((byte) => byte < 0x09 && byte !== 0x01).length;
  if (controls === 0) return false;
  if (controls === head.length) return true;
  const wellFormed = [0, 1, 2, 3].some((cut) => isUtf8(head.subarray(0, head.length - cut)));
  if (!wellFormed) return 200 * controls > head.length;
  const firstLine = head.subarray(0, head.includes(0x0a) ? head.indexOf(0x0a) : head.length);
  return firstLine.includes(0) && ![...DELIMITED, ...JSON_TEXT].includes(named);
}

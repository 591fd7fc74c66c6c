import { isAscii, isUtf8 } from 'node:buffer';
import { FdbError } from '../../../src/errors/fdb-error.js';
import type { Reading } from '../reading.js';
import { shown } from '../wording.js';
import { ByteStream } from './byte-stream.js';
import { surveyUtf8 } from './utf8-survey.js';

const SAMPLE_BYTES = 2 ** 16;
/** Stands for what could not be decoded. It is never valid UTF-8, so `feedText` reports it with its line. */
const UNDECODABLE = Buffer.of(0xff);

const BYTE_ORDER_MARKS = [
  ['utf-8', 'efbbbf'],
  ['utf-32le', 'fffe0000'],
  ['utf-32be', '0000feff'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
];

/** The Unicode encoding that a byte-order mark shows, or for UTF-16 the zero bytes of the first line. */
export function evidentEncoding(head: Buffer): { encoding: string; marked: boolean } | null {
  const start = head.toString('hex', 0, 4);
  for (const [encoding, mark] of BYTE_ORDER_MARKS) if (start.startsWith(mark)) return { encoding, marked: true };
  if (startsAsUtf16(head, 0)) return { encoding: 'utf-16le', marked: false };
  return startsAsUtf16(head, 1) ? { encoding: 'utf-16be', marked: false } : null;
}

function startsAsUtf16(head: Buffer, lowByte: 0 | 1): boolean {
  let ascii = 0;
  for (let at = 0; at + 1 < head.length; at += 2) {
    const [low, high] = [head[at + lowByte], head[at + 1 - lowByte]];
    if (high === 0 && (low === 0x0a || low === 0x0d) && at > 0) return ascii > 0;
    if (high === 0 && low < 0x09) return false;
    if (high === 0x0a || (low === 0x0a && high < 0x30 && high > 0x04)) return false;
    if (high === 0) ascii++;
  }
  return ascii >= 2 && 4 * ascii > head.length;
}

/** The input as UTF-8 with no byte-order mark. Bytes that are wrong in the file stay wrong, for `feedText` to find. */
export async function toUtf8(input: ByteStream, reading: Reading): Promise<ByteStream> {
  const evident = evidentEncoding((await input.peek(SAMPLE_BYTES)).subarray(0, SAMPLE_BYTES));
  const given = reading.options.encoding;
  if (evident?.marked && given !== undefined && !plainName(evident.encoding).startsWith(plainName(given).slice(0, 5))) {
    await decoderOf(given);
    reading.notice(`its byte-order mark shows that it is ${evident.encoding}, so --encoding was not used.`);
  }
  if (evident?.marked === false && given === undefined) {
    reading.notice(`read as ${evident.encoding}. Use --encoding to name another encoding.`);
  }
  const encoding = evident?.marked ? evident.encoding : (given ?? evident?.encoding);
  const text = new ByteStream(encoding === undefined ? decodedByGuess(input, reading) : decoded(input, encoding));
  while ((await text.peek(3)).toString('hex', 0, 3) === 'efbbbf') text.skip(3);
  return text;
}

/** ASCII reads the same in every candidate, so the choice waits for the first other byte, however late it comes. */
async function* decodedByGuess(input: ByteStream, reading: Reading): AsyncGenerator<Buffer> {
  let chunk = await input.peek(SAMPLE_BYTES);
  for (; isAscii(chunk); chunk = await input.peek(SAMPLE_BYTES)) {
    if (chunk.length === 0) return;
    input.skip(chunk.length);
    yield chunk;
  }
  const first = chunk.findIndex((byte) => byte >= 0x80);
  const ahead = await input.peek(first + SAMPLE_BYTES + 1);
  let end = Math.min(ahead.length, first + SAMPLE_BYTES);
  for (let back = 0; back < 3 && (ahead[end] & 0xc0) === 0x80; back++) end--;
  const sample = ahead.subarray(Math.max(0, first - 100), end);
  if (isUtf8(sample) || isDamagedUtf8(sample)) return yield* input;
  const { guessCodePage } = await import('./code-page.js');
  yield* decoded(input, guessCodePage(sample, reading));
}

/** In a code page, bytes seldom form a UTF-8 character by chance. */
function isDamagedUtf8(sample: Buffer): boolean {
  const { characters, faults } = surveyUtf8(sample);
  return characters >= faults;
}

async function* decoded(input: ByteStream, encoding: string): AsyncGenerator<Buffer> {
  if (/^utf8(sig|bom)?$/.test(plainName(encoding))) return yield* input;
  const decoder = await decoderOf(encoding);
  // U+FFFD is a character like any other in UTF-16, where a fault is half of a surrogate pair.
  const wide = /^(utf16|ucs2)/.test(plainName(encoding));
  const fault = wide ? /\p{Cs}/u : /[\p{Cs}\ufffd]/u;
  let length = 0;
  let held = '';
  for await (const chunk of input) {
    length += chunk.length;
    const text = held + decoder.write(chunk);
    held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield encoded(text.slice(0, text.length - held.length), fault);
  }
  yield encoded(held + (decoder.end() ?? ''), fault);
  if (wide && length % 2 === 1) yield UNDECODABLE;
}

function encoded(text: string, fault: RegExp): Buffer {
  const at = text.search(fault);
  if (at < 0) return Buffer.from(text);
  return Buffer.concat([Buffer.from(text.slice(0, at)), UNDECODABLE, Buffer.from(text.slice(at + 1))]);
}

async function decoderOf(encoding: string): Promise<{ write(bytes: Buffer): string; end(): string | undefined }> {
  const { default: iconv } = await import('iconv-lite');
  if (!/^(hex|base64)$/.test(plainName(encoding)) && iconv.encodingExists(encoding)) return iconv.getDecoder(encoding);
  throw new FdbError(
    'BAD_OPTION',
    `--encoding ${shown(encoding)} is not a known encoding. Use a name such as utf-8, utf-16le, windows-1252 or shift_jis.`,
  );
}

function plainName(encoding: string): string {
  return encoding.toLowerCase().replace(/[^a-z0-9]/g, '');
}

/** Bytes whose length the reader knows: raw DEFLATE if that is shorter, else the bytes themselves. */
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { asBytes, demand, Malformed } from './malformed.js';

/** Higher levels save a few per cent and take several times as long. */
const LEVEL = 3;
const SHORTEST_WORTH_DEFLATING = 128;
const GREATEST_RATIO = 1032;

export function deflate(bytes: Uint8Array): Uint8Array {
  if (bytes.length < SHORTEST_WORTH_DEFLATING) return bytes;
  const deflated = deflateRawSync(bytes, { level: LEVEL });
  return deflated.length < bytes.length ? deflated : bytes;
}

export function inflate(packed: unknown, length: number): Uint8Array {
  const bytes = asBytes(packed, 'a dictionary page');
  if (bytes.length === length) return bytes;
  demand(bytes.length < length && length <= GREATEST_RATIO * bytes.length, 'a dictionary page has the wrong length');
  let inflated: Buffer;
  try {
    inflated = inflateRawSync(bytes, { maxOutputLength: length, chunkSize: Math.min(length + 64, 2 ** 20) });
  } catch (cause) {
    throw new Malformed('a dictionary page does not inflate', { cause });
  }
  demand(inflated.length === length, 'a dictionary page has the wrong length');
  return inflated;
}

/** Turns `rows` rows of bytes into columns. The high bytes of sorted numbers then lie together, and deflate well. */
export function transpose(bytes: Uint8Array, rows: number): Buffer {
  const columns = bytes.length / rows;
  const turned = Buffer.allocUnsafe(bytes.length);
  for (let column = 0, to = 0; column < columns; column++) {
    for (let from = column; from < bytes.length; from += columns) turned[to++] = bytes[from];
  }
  return turned;
}

/**
 * The part of MessagePack that stored data uses: nil, booleans, 32-bit integers, doubles, str, bin, arrays and maps.
 * msgpackr believes the lengths that it reads, and acts on private extensions, so it sees only what has been scanned.
 */
import { createRequire } from 'node:module';
import type { Packr } from 'msgpackr';
import { demand, Malformed } from './malformed.js';

let packr: Packr | undefined;

function codec(): Packr {
  if (packr === undefined) {
    // This build compiles no code from its input, and loads in half the time as it has no native part.
    const msgpackr: typeof import('msgpackr') = createRequire(import.meta.url)('msgpackr/index-no-eval');
    packr = new msgpackr.Packr({ useRecords: false, variableMapSize: true });
  }
  return packr;
}

export function pack(document: unknown): Buffer {
  return codec().pack(document);
}

/** `bytes` must be exactly one document. Its `bin` values are unaligned views of `bytes`. */
export function unpack(bytes: Buffer): unknown {
  demand(endOfDocument(bytes, 0) === bytes.length, 'a document has bytes left over');
  try {
    return codec().unpack(bytes);
  } catch (cause) {
    throw new Malformed('a document is not MessagePack', { cause });
  }
}

const DEEPEST = 8;
/** Each str, bin, array or map becomes an object some fifty times the size of its shortest encoding. */
const MOST_OBJECTS = 2 ** 18;

/** Where the document that begins at `start` ends. Nothing is allocated. */
export function endOfDocument(bytes: Buffer, start: number): number {
  let at = start;
  let objects = 0;
  const length = (width: number): number => {
    demand(at + width <= bytes.length, 'it is cut short');
    at += width;
    return bytes.readUIntBE(at - width, width);
  };
  const skip = (size: number): void => {
    at += size;
  };
  const skipItems = (count: number, depth: number): void => {
    demand(depth <= DEEPEST, 'a document is nested too deeply');
    for (let item = 0; item < count; item++) {
      const tag = length(1);
      if (tag < 0x80 || tag >= 0xe0 || tag === 0xc0 || tag === 0xc2 || tag === 0xc3) continue;
      if (tag === 0xcb) skip(8);
      else if (tag >= 0xcc && tag <= 0xd2 && tag !== 0xcf) skip(1 << (tag & 3));
      else if (++objects > MOST_OBJECTS) throw new Malformed('a document has too many parts');
      else if (tag < 0x90) skipItems(2 * (tag & 15), depth + 1);
      else if (tag < 0xa0) skipItems(tag & 15, depth + 1);
      else if (tag < 0xc0) skip(tag & 31);
      else if (tag >= 0xc4 && tag <= 0xc6) skip(length(1 << (tag - 0xc4)));
      else if (tag >= 0xd9 && tag <= 0xdb) skip(length(1 << (tag - 0xd9)));
      else if (tag === 0xdc || tag === 0xdd) skipItems(length(2 << (tag - 0xdc)), depth + 1);
      else if (tag === 0xde || tag === 0xdf) skipItems(2 * length(2 << (tag - 0xde)), depth + 1);
      else throw new Malformed('a document has a MessagePack type that the format does not use');
    }
  };
  skipItems(1, 0);
  demand(at <= bytes.length, 'it is cut short');
  return at;
}

/** An integer in its five-byte form, whatever its size, so that it lies at a known place. */
export function fixedWidth(tag: typeof UINT32 | typeof ARRAY32, value: number): Buffer {
  const bytes = Buffer.alloc(FIXED_WIDTH, tag);
  bytes.writeUInt32BE(value, 1);
  return bytes;
}

export const UINT32 = 0xce;
export const ARRAY32 = 0xdd;
export const FIXED_WIDTH = 5;

/**
 * A record is the MessagePack array [body, checksum]:
 *
 *     0x92   body   0xce   CRC-32 of the body's bytes, started from the record's number
 *
 * The records of a factorisation are numbered from 0, so one in the wrong place fails its checksum too.
 */
import { crc32 } from 'node:zlib';
import { demand } from './malformed.js';
import { FIXED_WIDTH, fixedWidth, pack, UINT32, unpack } from './message-pack.js';

const PAIR = 0x92;

export function encodeRecord(number: number, body: unknown): Buffer {
  const packed = pack(body);
  return Buffer.concat([Buffer.of(PAIR), packed, fixedWidth(UINT32, crc32(packed, number))]);
}

export function decodeRecord(number: number, record: Buffer): unknown {
  const end = record.length - FIXED_WIDTH;
  const packed = record.subarray(1, end);
  const framed = end > 1 && record[0] === PAIR && record[end] === UINT32;
  demand(framed && record.readUInt32BE(end + 1) === crc32(packed, number), `record ${number} fails its checksum`);
  return unpack(packed);
}

/** The records of one factorisation, wherever they are kept. */
export interface RecordSource {
  /** The size of all the records, or more. It bounds what they can honestly claim to hold. */
  readonly bytes: number;
  /** Throws Malformed if there is no such record. */
  fetch(number: number): Buffer;
  /** The error to raise for what was found wrong with the records. */
  damaged(reason: string): Error;
}

/**
 * The `msgpack` export is one MessagePack array, which holds the same records as a store:
 *
 *     [ "factorised-db", version, { sql, schema }, [record, ...], CRC-32 of every byte before it ]
 *
 * Every version will start with that name and number and end with that checksum, in its five-byte form.
 */
import { crc32 } from 'node:zlib';
import { FdbError } from '../errors/fdb-error.js';
import { LIMITS } from '../errors/limits.js';
import { claimMemory } from '../errors/memory-budget.js';
import type { NamedFactorisation } from '../factorisation/factorisation.js';
import { checkLoaded } from './loader/check-loaded.js';
import { Loader } from './loader/loader.js';
import { encodeRecords } from './records/encode-records.js';
import { asMap, asText, demand, FORMAT_VERSION, Malformed } from './records/malformed.js';
import { ARRAY32, endOfDocument, FIXED_WIDTH, fixedWidth, pack, UINT32, unpack } from './records/message-pack.js';
import { decodeSchema, encodeSchema } from './records/schema.js';

export interface Archive extends NamedFactorisation {
  /** The query that it was compiled from, or null. */
  readonly sql: string | null;
}

/** An array of five, and the name. */
const SIGNATURE = Buffer.from('\x95\xadfactorised-db', 'latin1');

/** The bytes of the export, made as they are asked for. The input must be minimised. */
export function* encodeArchive(
  { columns, factorisation }: NamedFactorisation,
  sql: string | null,
): Iterable<Uint8Array> {
  const schema = encodeSchema({ columns, ftree: factorisation.ftree }, exactText);
  const records = encodeRecords(factorisation);
  const description = pack({ sql: sql === null ? null : exactText(sql), schema });
  const start = Buffer.concat([SIGNATURE, Buffer.of(FORMAT_VERSION), description, fixedWidth(ARRAY32, records.count)]);
  let checksum = crc32(start);
  yield start;
  for (const record of records) {
    checksum = crc32(record, checksum);
    yield record;
  }
  yield fixedWidth(UINT32, checksum);
}

/** Decoders may drop a byte-order mark from the start of a str, so such text goes as bin. */
function exactText(text: string): string | Buffer {
  return text.startsWith('\ufeff') ? Buffer.from(text) : text;
}

function asExactText(value: unknown, what: string): string {
  return value instanceof Uint8Array ? Buffer.from(value).toString() : asText(value, what);
}

/**
 * Whether a file that starts so is an export. One byte of the signature may be changed or missing, and the file may
 * end inside it, so that a damaged export is reported as one and not read as something else.
 */
export function isArchive(firstBytes: Uint8Array): boolean {
  const differing = SIGNATURE.findIndex((byte, at) => byte !== firstBytes[at]);
  if (differing < 0) return true;
  if (differing === firstBytes.length) return differing > 0;
  // Rows are maps, and the first column of some might be named like the signature.
  if (firstBytes[0] >> 4 === 8) return false;
  const rest = SIGNATURE.subarray(differing + 1);
  return [differing, differing + 1].some((from) => rest.equals(firstBytes.subarray(from, from + rest.length)));
}

/** Checks every checksum and invariant. `file` is for messages. */
export function decodeArchive(bytes: Uint8Array, file?: string): Archive {
  const subject = file === undefined ? 'The msgpack export' : `The msgpack export ${file}`;
  try {
    return decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), subject);
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    throw new FdbError('BAD_INPUT', `${subject} is damaged: ${error.message}. Copy or export it again.`);
  }
}

function decode(bytes: Buffer, subject: string): Archive {
  const end = bytes.length - FIXED_WIDTH;
  demand(end > SIGNATURE.length, 'it is cut short');
  demand(SIGNATURE.equals(bytes.subarray(0, SIGNATURE.length)), 'it does not start as an export does');
  const intact = bytes[end] === UINT32 && bytes.readUInt32BE(end + 1) === crc32(bytes.subarray(0, end));
  demand(intact, 'it fails its checksum, so bytes were changed or lost');
  const content = bytes.subarray(0, end);
  let at = SIGNATURE.length;
  const nextDocument = (): Buffer => {
    const start = at;
    at = endOfDocument(content, start);
    return content.subarray(start, at);
  };

  checkVersion(unpack(nextDocument()), subject);
  const description = asMap(unpack(nextDocument()), 'the description');
  const sql = description.sql === null ? null : asExactText(description.sql, 'the query');
  const schema = decodeSchema(description.schema, asExactText);
  demand(at + FIXED_WIDTH <= end && content[at] === ARRAY32, 'it has no list of records');
  const count = content.readUInt32BE(at + 1);
  const starts = [at + FIXED_WIDTH];
  while (starts.length <= count && starts.length <= end / SHORTEST_RECORD)
    starts.push(endOfDocument(content, starts[starts.length - 1]));
  demand(starts[count] === end, 'it has the wrong number of records');

  const fetch = (number: number): Buffer => {
    demand(number < count, `record ${number} is missing`);
    return content.subarray(starts[number], starts[number + 1]);
  };
  const source = { bytes: end, fetch, damaged: (reason: string) => new Malformed(reason) };
  const { factorisation, recordCount } = new Loader(schema, source, (_, total) => checkUnpackedSize(total, subject));
  demand(recordCount === count, 'it has the wrong number of records');
  const problem = checkLoaded(factorisation);
  if (problem !== null) throw new Malformed(problem);
  return { columns: schema.columns, factorisation, sql };
}

const SHORTEST_RECORD = 2 + FIXED_WIDTH;

function checkVersion(version: unknown, subject: string): void {
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new FdbError(
      'STORE_TOO_NEW',
      `${subject} has format version ${version}, and this factorised-db reads up to version ${FORMAT_VERSION}. ` +
        'Upgrade factorised-db.',
    );
  }
  demand(version === FORMAT_VERSION, 'its version is unknown');
}

function checkUnpackedSize(bytes: number, subject: string): void {
  if (bytes > LIMITS.unpackedBytes) {
    throw new FdbError(
      'LIMIT_EXCEEDED',
      `${subject} unpacks to more than ${LIMITS.unpackedBytes / 2 ** 30} GiB, the limit on unpacked size. ` +
        'Copy its store instead.',
    );
  }
  claimMemory(Math.ceil(bytes / 64), 64);
}

/**
 * One copy of the catalogue: a line of text, then the entries as a JSON array.
 *
 *     factorised-db <CRC-32 of all that follows the next space, in 8 hex digits> <version> <generation>
 *
 * Every version will start so. Each write raises the generation by one.
 */
import { closeSync, fstatSync, readFileSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { FdbError } from '../errors/fdb-error.js';
import { type CatalogueEntry, decodeEntry } from './catalogue-entry.js';
import { openForReading } from './files/durable.js';
import { errorCode, meansDamage } from './files/system-error.js';
import { asList, FORMAT_VERSION, Malformed } from './records/malformed.js';

export type Copy =
  | { readonly kind: 'sound'; readonly head: string; readonly generation: number; readonly json: Buffer }
  | { readonly kind: 'newer'; readonly head: string; readonly version: number; readonly intact: boolean }
  | { readonly kind: 'missing' | 'damaged'; readonly head: string };

const FIRST_LINE = /^(factorised-db ([0-9a-f]{8}) )(\d{1,9}) (\d{1,15})\n/;
const head = Buffer.alloc(64);

export function encodeCatalogue(generation: number, entries: readonly CatalogueEntry[]): Buffer {
  const lines = entries.map(({ document }) => JSON.stringify(document));
  const checked = Buffer.from(`${FORMAT_VERSION} ${generation}\n[\n${lines.join(',\n')}\n]\n`);
  return Buffer.concat([Buffer.from(`factorised-db ${crc32(checked).toString(16).padStart(8, '0')} `), checked]);
}

/** The first bytes of a copy, which change with every write. Empty if it cannot be read. */
export function readHead(path: string): string {
  try {
    return withFile(path, (descriptor) => head.toString('latin1', 0, readSync(descriptor, head, 0, head.length, 0)));
  } catch {
    return '';
  }
}

export function readCopy(path: string): Copy {
  try {
    return parseCopy(
      withFile(path, (descriptor) => (fstatSync(descriptor).isFile() ? readFileSync(descriptor) : Buffer.alloc(0))),
    );
  } catch (error) {
    if (!meansDamage(error)) throw error;
    return { kind: errorCode(error) === 'ENOENT' ? 'missing' : 'damaged', head: '' };
  }
}

function parseCopy(bytes: Buffer): Copy {
  const start = bytes.toString('latin1', 0, head.length);
  const line = FIRST_LINE.exec(start);
  if (line === null) return { kind: 'damaged', head: start };
  const [whole, unchecked, crc, version, generation] = line;
  const intact = crc32(bytes.subarray(unchecked.length)) === Number.parseInt(crc, 16);
  if (Number(version) > FORMAT_VERSION) return { kind: 'newer', head: start, version: Number(version), intact };
  if (!intact || Number(version) !== FORMAT_VERSION) return { kind: 'damaged', head: start };
  return { kind: 'sound', head: start, generation: Number(generation), json: bytes.subarray(whole.length) };
}

/** Null if the JSON is not a list of entries. Those among `known` keep their identity. */
export function decodeEntries(json: Buffer, known: readonly CatalogueEntry[]): CatalogueEntry[] | null {
  const byId = new Map(known.map((entry) => [entry.id, entry]));
  try {
    return asList(JSON.parse(json.toString()), 'the catalogue').map((entry) => decodeEntry(entry, byId));
  } catch (error) {
    if (error instanceof Malformed || error instanceof SyntaxError || error instanceof FdbError) return null;
    throw error;
  }
}

function withFile<T>(path: string, read: (descriptor: number) => T): T {
  const descriptor = openForReading(path);
  try {
    return read(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

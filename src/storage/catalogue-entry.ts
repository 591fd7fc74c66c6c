import type { FileSeal, Seal } from './files/sealed-file.js';
import { isDatabaseId, isSealedFile, isTable } from './files/store-files.js';
import { asCount, asList, asMap, asText, demand } from './records/malformed.js';
import { decodeSchema, type Schema } from './records/schema.js';

/** One stored factorisation. It never changes: replacing it makes a new entry. */
export interface CatalogueEntry extends Schema, Seal {
  readonly name: string;
  /** Unique to the write that made it. */
  readonly id: string;
  /** Size on disk. */
  readonly bytes: number;
  /** What the writer gave, after a round trip through JSON. */
  readonly metadata: unknown;
  /** The entry as the catalogue has it, which is written back as it was read. */
  readonly document: object;
}

export function entryDocument(name: string, id: string, schema: object, seal: Seal, metadata: unknown): object {
  return JSON.parse(JSON.stringify({ name, id, schema, ...seal, metadata }));
}

/** `known` has the entries that were read before, by id. Each is returned again, so that it keeps its identity. */
export function decodeEntry(value: unknown, known?: ReadonlyMap<unknown, CatalogueEntry>): CatalogueEntry {
  const document = asMap(value, 'an entry');
  const before = known?.get(document.id);
  if (before !== undefined) return before;
  const id = asText(document.id, 'an id');
  demand(isDatabaseId(id), 'an id is not one');
  const files = asList(document.files, 'the files of an entry').map(decodeFile);
  const tableStarts = asList(document.tableStarts, 'the tables', files.filter(({ name }) => isTable(name)).length).map(
    (start) => asCount(start, 2 ** 32 - 1, 'the start of a table'),
  );
  demand(tableStarts[0] === 0, 'an entry has no table');
  return {
    name: asText(document.name, 'a name'),
    id,
    ...decodeSchema(document.schema),
    files,
    tableStarts,
    bytes: files.reduce((sum, { bytes }) => sum + bytes, 0),
    metadata: document.metadata,
    document,
  };
}

function decodeFile(value: unknown): FileSeal {
  const file = asMap(value, 'a file');
  const name = asText(file.name, 'the name of a file');
  demand(isSealedFile(name), 'the name of a file is not one that LevelDB gives');
  return {
    name,
    bytes: asCount(file.bytes, Number.MAX_SAFE_INTEGER, 'the size of a file'),
    crc: asCount(file.crc, 2 ** 32 - 1, 'a checksum'),
  };
}

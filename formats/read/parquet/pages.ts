import { brotliDecompressSync, crc32, gunzipSync } from 'node:zlib';
import type { ColumnMetaData, Compressors, DataReader, DecodedArray, PageHeader, SchemaTree } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage, readDataPage, readDataPageV2 } from 'hyparquet/src/datapage.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { compressors } from 'hyparquet-compressors';
import { ZSTDDecoder } from 'zstddec';
import { checkRuns } from './check-runs.js';

export interface Page {
  /** Empty if every value is present. */
  readonly definitionLevels: number[];
  readonly repetitionLevels: number[];
  /** Those that are not NULL, as their physical type holds them. */
  readonly values: DecodedArray;
  /** Values, NULLs included. */
  readonly count: number;
}

/** Writers aim at pages of 1 MiB. These bounds keep a damaged header from exhausting the heap. */
const MOST_PAGE_VALUES = 2 ** 25;
const MOST_PAGE_BYTES = 2 ** 30;

/** The reference decoder. The one in hyparquet-compressors never returns from some damaged pages. */
const zstandard = new ZSTDDecoder();

/** Must have finished before a Zstandard page is read. */
export function prepareZstandard(): Promise<void> {
  return zstandard.init();
}

const CODECS: Compressors = {
  ...compressors,
  ZSTD: (input, length) => zstandard.decode(input, length),
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length + 1 }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length + 1 }),
};

/**
 * The data pages of one column chunk, one at a time. hyparquet's own loop would hold a whole row group as objects,
 * round decimals, and check neither checksums nor lengths.
 */
export function* pagesOf(file: Buffer, chunk: ColumnMetaData, schemaPath: SchemaTree[]): Generator<Page> {
  const { element } = schemaPath[schemaPath.length - 1];
  const { type } = chunk;
  if (type !== element.type) throw new Error('a column chunk is not of the type that the schema gives');
  const decoder = {
    pathInSchema: chunk.path_in_schema,
    type,
    element,
    schemaPath,
    codec: 'UNCOMPRESSED' as const,
    parsers: DEFAULT_PARSERS,
  };
  const reader = readerOf(file);
  const dictionaryOffset = Number(chunk.dictionary_page_offset ?? 0);
  reader.offset =
    dictionaryOffset > 0 ? Math.min(dictionaryOffset, Number(chunk.data_page_offset)) : Number(chunk.data_page_offset);
  let dictionary: DecodedArray = [];
  for (let left = Number(chunk.num_values); left > 0; ) {
    const header = parquetHeader(reader);
    const bytes = pageBytes(file, reader, header, chunk);
    const { data_page_header: first, data_page_header_v2: second, dictionary_page_header: entries } = header;
    const { num_values: count, encoding } = first ?? second ?? entries ?? { num_values: 0, encoding: 'PLAIN' };
    if (!(count >= 0 && count <= MOST_PAGE_VALUES)) throw new Error(`a page claims ${count} values`);
    if (entries) dictionary = readPlain(readerOf(bytes), type, count, element.type_length);
    if ((!first && !second) || count === 0) continue;
    checkRuns(bytes, header, schemaPath);
    const page = first
      ? readDataPage(bytes, first, decoder)
      : readDataPageV2(bytes, { ...header, uncompressed_page_size: bytes.length }, decoder);
    const values = encoding.endsWith('_DICTIONARY') ? lookUp(page.dataPage, dictionary) : page.dataPage;
    yield { definitionLevels: page.definitionLevels ?? [], repetitionLevels: page.repetitionLevels, values, count };
    left -= count;
  }
}

/** Takes the page at the reader, and returns it uncompressed, in a buffer of its own so that no read can pass its end. */
function pageBytes(file: Buffer, reader: DataReader, header: PageHeader, { codec }: ColumnMetaData): Uint8Array {
  const { compressed_page_size: stored, uncompressed_page_size: size, data_page_header_v2: second } = header;
  const levelLengths = second ? [second.repetition_levels_byte_length, second.definition_levels_byte_length] : [];
  const sound = [stored, size, ...levelLengths].every((length) => Number.isInteger(length) && length >= 0);
  if (!sound || reader.offset + stored > file.length || size > MOST_PAGE_BYTES) {
    throw new Error('a page has an impossible size');
  }
  const bytes = file.subarray(reader.offset, reader.offset + stored);
  reader.offset += stored;
  if (header.crc !== undefined && crc32(bytes) !== header.crc >>> 0) throw new Error('a page fails its checksum');
  const levels = levelLengths.reduce((sum, length) => sum + length, 0);
  const page = new Uint8Array(size);
  page.set(bytes.subarray(0, levels));
  const pageCodec = second?.is_compressed === false ? 'UNCOMPRESSED' : codec;
  if (size > levels) page.set(decompressPage(bytes.subarray(levels), size - levels, pageCodec, CODECS), levels);
  return page;
}

function lookUp(indexes: DecodedArray, dictionary: DecodedArray): DecodedArray {
  const values: unknown[] = new Array(indexes.length);
  for (let i = 0; i < indexes.length; i++) {
    values[i] = dictionary[Number(indexes[i])];
    if (values[i] === undefined) throw new Error('a value is missing from its dictionary');
  }
  return values;
}

function readerOf(bytes: Uint8Array): DataReader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

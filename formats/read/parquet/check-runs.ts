import type { DataReader, PageHeader, SchemaTree } from 'hyparquet';
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import { readVarInt } from 'hyparquet/src/thrift.js';

/** Writers pad the last run of a page. */
const PADDING = 4096;

/** hyparquet trusts the length of each run in a data page, and a damaged one would fill the heap. */
export function checkRuns(page: Uint8Array, header: PageHeader, schemaPath: SchemaTree[]): void {
  const { data_page_header: first, data_page_header_v2: second } = header;
  const data = first ?? second;
  if (data === undefined) return;
  const reader = { view: new DataView(page.buffer, page.byteOffset, page.length), offset: 0 };
  const levels = [
    [getMaxRepetitionLevel(schemaPath), second?.repetition_levels_byte_length],
    [getMaxDefinitionLevel(schemaPath), second?.definition_levels_byte_length],
  ] as const;
  for (const [most, given] of levels) {
    const length = given ?? (most > 0 ? reader.view.getUint32(reader.offset, true) : 0);
    if (given === undefined && most > 0) reader.offset += 4;
    const end = reader.offset + length;
    if (most > 0) walkRuns(reader, 32 - Math.clz32(most), data.num_values);
    reader.offset = end;
  }
  if (second && !(second.num_nulls >= 0 && second.num_nulls <= second.num_values))
    throw new Error('a page miscounts its NULLs');
  if (reader.offset >= page.length) return;
  if (schemaPath.at(-1)?.element.type === 'BOOLEAN' && data.encoding === 'RLE') {
    reader.offset += 4;
    walkRuns(reader, 1, data.num_values);
  } else if (data.encoding === 'RLE' || data.encoding.endsWith('_DICTIONARY')) {
    walkRuns(reader, page[reader.offset++], data.num_values);
  } else if (data.encoding.startsWith('DELTA_')) {
    const [block, miniblocks] = [readVarInt(reader), readVarInt(reader)];
    if (!(miniblocks > 0 && block >= miniblocks && block <= 2 ** 20))
      throw new Error('a delta block has an impossible size');
  }
}

function walkRuns(reader: DataReader, width: number, count: number): void {
  for (let seen = 0; seen < count && reader.offset < reader.view.byteLength; ) {
    const header = readVarInt(reader);
    const packed = (header & 1) === 1;
    const length = (header >>> 1) * (packed ? 8 : 1);
    if (width > 32 || length > count - seen + PADDING) throw new Error('a run is longer than its page');
    reader.offset += packed ? (length * width) / 8 : Math.ceil(width / 8);
    seen += length;
  }
}

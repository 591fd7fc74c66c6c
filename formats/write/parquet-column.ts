import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { writePlain } from 'hyparquet-writer/src/plain.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { type Dictionary, valueAt } from '../../src/values/dictionary.js';
import { type Column, type ColumnType, fits64Bits } from '../../src/values/value.js';
import type { ColumnChunk, PageHeader, SchemaElement, Statistics } from './parquet-types.js';
import { tooLarge } from './too-large.js';

const PARQUET_TYPES = {
  integer: { type: 'INT64' },
  real: { type: 'DOUBLE' },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
  boolean: { type: 'BOOLEAN' },
  date: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
  timestamp: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MICROS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MICROS' },
  },
} as const satisfies Record<ColumnType, Omit<SchemaElement, 'name'>>;

/** It depends on the column's type alone, never on its values, so that all the parts of an export agree. */
export function schemaElement({ name, type }: Column): SchemaElement {
  return { name, repetition_type: 'OPTIONAL', ...PARQUET_TYPES[type] };
}

const NULL_INDEX = -1;

/** Gathers one column of a row group as indexes into the values that the group uses, then writes it. */
export class ParquetColumn {
  /** For each code, 1 more than its index among `used`, or 0. */
  private readonly slots: Int32Array;
  /** The codes of the group in order of first use, without NULL. */
  private readonly used: number[] = [];
  private readonly indexes: Int32Array;
  /** The value last set holds from this row on. Later rows are not filled in yet. */
  private runStart = 0;

  constructor(
    private readonly column: Column,
    private readonly dictionary: Dictionary,
    capacity: number,
  ) {
    this.slots = new Int32Array(dictionary.size);
    this.indexes = new Int32Array(capacity);
  }

  /** Gives `code` to the rows from `row` until the next call. Returns the bytes that it adds to the group's values. */
  set(row: number, code: number): number {
    const { dictionary, slots } = this;
    this.endRun(row);
    if (code === dictionary.size) {
      this.indexes[row] = NULL_INDEX;
      return 0;
    }
    let added = 0;
    if (slots[code] === 0) {
      slots[code] = this.used.push(code);
      added = dictionary.kind === 'text' ? 4 + dictionary.offsets[code + 1] - dictionary.offsets[code] : 8;
    }
    this.indexes[row] = slots[code] - 1;
    return added;
  }

  private endRun(end: number): void {
    const { indexes } = this;
    const index = indexes[this.runStart];
    for (let row = this.runStart + 1; row < end; row++) indexes[row] = index;
    this.runStart = end;
  }

  /** Writes the first `rows` rows as a column chunk, and starts the next group. */
  flush(writer: ByteWriter, rows: number): ColumnChunk {
    this.endRun(rows);
    const { type } = PARQUET_TYPES[this.column.type];
    const start = writer.offset;
    const data = new ByteWriter();
    const indexes = writeNulls(data, this.indexes.subarray(0, rows));
    // Readers take no dictionary of booleans, and one whose values occur once each only adds to them.
    const encoding = type === 'BOOLEAN' || this.used.length === indexes.length ? 'PLAIN' : 'RLE_DICTIONARY';
    let uncompressed = 0;
    if (encoding === 'PLAIN') {
      this.writeValues(data, type === 'BOOLEAN' ? Array.from(indexes, (index) => this.used[index]) : this.used);
    } else {
      const values = new ByteWriter();
      this.writeValues(values, this.used);
      const dictionary_page_header = { num_values: this.used.length, encoding: 'PLAIN' } as const;
      uncompressed += writePage(writer, values, { type: 'DICTIONARY_PAGE', dictionary_page_header });
      const bitWidth = Math.max(1, 32 - Math.clz32(this.used.length - 1));
      data.appendUint8(bitWidth);
      writeRleBitPackedHybrid(data, indexes, bitWidth);
    }
    const dataStart = writer.offset;
    const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
    const data_page_header = { num_values: rows, encoding, ...levels } as const;
    uncompressed += writePage(writer, data, { type: 'DATA_PAGE', data_page_header });
    const statistics = this.statistics(rows - indexes.length);
    for (const code of this.used) this.slots[code] = 0;
    this.used.length = 0;
    this.runStart = 0;
    return {
      file_offset: BigInt(start),
      meta_data: {
        type,
        encodings: encoding === 'PLAIN' ? ['PLAIN', 'RLE'] : ['PLAIN', 'RLE', encoding],
        path_in_schema: [this.column.name],
        codec: 'SNAPPY',
        num_values: BigInt(rows),
        total_uncompressed_size: BigInt(uncompressed),
        total_compressed_size: BigInt(writer.offset - start),
        data_page_offset: BigInt(dataStart),
        dictionary_page_offset: encoding === 'PLAIN' ? undefined : BigInt(start),
        statistics,
      },
    };
  }

  private writeValues(page: ByteWriter, codes: readonly number[]): void {
    const values = codes.map((code) => this.physical(code));
    writePlain(page, values, PARQUET_TYPES[this.column.type].type, undefined);
  }

  private physical(code: number): boolean | number | bigint | Uint8Array {
    const { column, dictionary } = this;
    if (dictionary.kind === 'text')
      return dictionary.bytes.subarray(dictionary.offsets[code], dictionary.offsets[code + 1]);
    if (column.type === 'boolean' || column.type === 'real') return valueAt(dictionary, code) as boolean | number;
    const value = valueAt(dictionary, code) as number | bigint;
    if (column.type === 'date') {
      if (value !== (Number(value) | 0)) throw tooLarge('parquet', column, value, 32);
      return value;
    }
    if (!fits64Bits(value)) throw tooLarge('parquet', column, value, 64);
    return BigInt(value);
  }

  /** Codes are in the order of their values, so the least and greatest code give the bounds. */
  private statistics(nulls: number): Statistics {
    const null_count = BigInt(nulls);
    if (this.used.length === 0) return { null_count };
    const min_value = this.physical(this.used.reduce((a, b) => Math.min(a, b)));
    const max_value = this.physical(this.used.reduce((a, b) => Math.max(a, b)));
    // Parquet gives NaN no place in its order, so a reader would skip rows that it should not.
    if (Number.isNaN(max_value)) return { null_count };
    return { null_count, min_value: min_value === 0 && this.column.type === 'real' ? -0 : min_value, max_value };
  }
}

/** Writes which rows are NULL, as definition levels, and returns the indexes of the others, moved to the front. */
function writeNulls(page: ByteWriter, indexes: Int32Array): Int32Array {
  const levels = new ByteWriter();
  let kept = 0;
  if (indexes.includes(NULL_INDEX)) {
    const defined = new Int32Array(indexes.length);
    for (let row = 0; row < indexes.length; row++) {
      if (indexes[row] === NULL_INDEX) continue;
      defined[row] = 1;
      indexes[kept++] = indexes[row];
    }
    writeRleBitPackedHybrid(levels, defined, 1);
  } else {
    // One run of ones.
    kept = indexes.length;
    levels.appendVarInt(kept << 1);
    levels.appendUint8(1);
  }
  page.appendUint32(levels.offset);
  page.appendBytes(levels.getBytes());
  return indexes.subarray(0, kept);
}

/** Returns the size that the page would have uncompressed, with its header. */
function writePage(
  writer: ByteWriter,
  page: ByteWriter,
  header: Omit<PageHeader, 'uncompressed_page_size' | 'compressed_page_size'>,
): number {
  const compressed = snappyCompress(page.getBytes());
  const start = writer.offset;
  writePageHeader(writer, { ...header, uncompressed_page_size: page.offset, compressed_page_size: compressed.length });
  const size = writer.offset - start + page.offset;
  writer.appendBytes(compressed);
  return size;
}

/**
 * hyparquet-writer's own entry points take an array of values for each column, and hash them to find a dictionary.
 * Our rows are already codes, so this puts a file together from that library's parts instead.
 */
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import type { Rows } from '../../src/factorisation/rows.js';
import type { Chunk } from './encoder.js';
import { ParquetColumn, schemaElement } from './parquet-column.js';
import type { ColumnChunk, RowGroup, SchemaElement } from './parquet-types.js';
import { RunReader } from './run-reader.js';

/** A row group ends at whichever of these comes first. */
const GROUP_ROWS = 2 ** 19;
const GROUP_CELLS = 2 ** 22;
const GROUP_DISTINCT_BYTES = 16 * 2 ** 20;

const MAGIC = Buffer.from('PAR1');

export function* encodeParquet(rows: Rows): Generator<Chunk> {
  const runs = new RunReader(rows);
  const capacity = Math.min(GROUP_ROWS, Math.ceil(GROUP_CELLS / rows.columns.length), Number(rows.count));
  const columns = rows.columns.map((column, i) => new ParquetColumn(column, runs.dictionaries[i], capacity));
  const collector = new GroupCollector(runs, columns, capacity);
  const groups: RowGroup[] = [];
  yield { bytes: MAGIC, rows: 0 };
  let offset = MAGIC.length;
  for (let length = collector.collect(); length > 0; length = collector.collect()) {
    const writer = new ByteWriter();
    writer.offset = offset;
    const chunks = columns.map((column) => column.flush(writer, length));
    groups.push(rowGroup(chunks, length, offset, writer.offset));
    offset = writer.offset;
    yield { bytes: writer.getBytes(), rows: length };
  }
  const footer = new ByteWriter();
  const schema: SchemaElement[] = [
    { name: 'schema', num_children: columns.length },
    ...rows.columns.map(schemaElement),
  ];
  writeMetadata(footer, {
    version: 1,
    created_by: 'factorised-db',
    schema,
    num_rows: rows.count,
    row_groups: groups,
    metadata_length: 0,
  });
  footer.appendBytes(MAGIC);
  yield { bytes: footer.getBytes(), rows: 0 };
}

function rowGroup(columns: ColumnChunk[], rows: number, start: number, end: number): RowGroup {
  return {
    columns,
    num_rows: BigInt(rows),
    file_offset: BigInt(start),
    total_compressed_size: BigInt(end - start),
    total_byte_size: columns.reduce((sum, { meta_data }) => sum + (meta_data?.total_uncompressed_size ?? 0n), 0n),
  };
}

class GroupCollector {
  /** How many rows of the current run are in a group. */
  private taken = 0;

  constructor(
    private readonly runs: RunReader,
    private readonly columns: readonly ParquetColumn[],
    private readonly capacity: number,
  ) {}

  /** Gives the columns the rows of the next group, and returns how many there are. */
  collect(): number {
    const { runs, columns, capacity } = this;
    const { codes, lastCodes } = runs;
    const last = columns.length - 1;
    let { taken } = this;
    let row = 0;
    let distinctBytes = 0;
    for (; row < capacity && distinctBytes < GROUP_DISTINCT_BYTES; row++) {
      let changed = last;
      if (taken === runs.length) {
        changed = runs.next();
        if (changed < 0) break;
        taken = 0;
      }
      for (let column = row === 0 ? 0 : changed; column < last; column++) {
        distinctBytes += columns[column].set(row, codes[column]);
      }
      distinctBytes += columns[last].set(row, lastCodes[taken++]);
    }
    this.taken = taken;
    return row;
  }
}

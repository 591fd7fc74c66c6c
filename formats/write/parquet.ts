/**
 * hyparquet-writer's own entry points take an array of values for each column, and hash them to find a dictionary.
 * Our rows are already codes, so this puts a file together from that library's parts instead.
 */
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { openCursor } from '../../src/factorisation/cursor.js';
import type { RowCursor, Rows } from '../../src/factorisation/rows.js';
import type { Chunk } from './encoder.js';
import { ParquetColumn, schemaElement } from './parquet-column.js';
import type { ColumnChunk, RowGroup, SchemaElement } from './parquet-types.js';

/** A row group ends at whichever of these comes first. */
const GROUP_ROWS = 2 ** 19;
const GROUP_CELLS = 2 ** 22;
const GROUP_DISTINCT_BYTES = 16 * 2 ** 20;

const MAGIC = Buffer.from('PAR1');

export function* encodeParquet(rows: Rows): Generator<Chunk> {
  const cursor = openCursor(rows);
  const capacity = Math.min(GROUP_ROWS, Math.ceil(GROUP_CELLS / rows.columns.length), Number(rows.count));
  const columns = rows.columns.map((column, i) => new ParquetColumn(column, cursor.dictionaries[i], capacity));
  const collector = new GroupCollector(cursor, columns, capacity);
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
  /** Occurrences of the cursor's row that the last group had no room for. */
  private owed = 0;
  private finished = false;

  constructor(
    private readonly cursor: RowCursor,
    private readonly columns: readonly ParquetColumn[],
    private readonly capacity: number,
  ) {}

  /** Gives the columns the rows of the next group, and returns how many there are. */
  collect(): number {
    const { cursor, columns, capacity } = this;
    const { codes } = cursor;
    let { owed } = this;
    let row = 0;
    let distinctBytes = 0;
    while (!this.finished && row < capacity && distinctBytes < GROUP_DISTINCT_BYTES) {
      let changed = 0;
      if (owed === 0) {
        changed = cursor.next();
        this.finished = changed < 0;
        if (this.finished) break;
        owed = cursor.repeats;
        if (row === 0) changed = 0;
      }
      for (let column = changed; column < codes.length; column++)
        distinctBytes += columns[column].set(row, codes[column]);
      const taken = Math.min(owed, capacity - row);
      owed -= taken;
      row += taken;
    }
    this.owed = owed;
    return row;
  }
}

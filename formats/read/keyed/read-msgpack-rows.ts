import type { FlatTable } from '../../../src/values/flat-table.js';
import { KIND } from '../columns/spelt-column.js';
import type { ByteStream } from '../input/byte-stream.js';
import { feed, type RecordParser } from '../input/feed.js';
import type { Reading } from '../reading.js';
import { CUT_SHORT } from './cursor.js';
import { KeyedRows } from './keyed-rows.js';
import { MsgpackCursor } from './msgpack-cursor.js';

/** Reads MessagePack maps, one after another. */
export async function readMsgpackRows(input: ByteStream, reading: Reading): Promise<FlatTable> {
  const parser = new MsgpackRowParser(reading);
  await feed(input, parser, reading);
  return parser.rows.table((row) => `row ${row + 1}`);
}

class MsgpackRowParser implements RecordParser {
  readonly rows: KeyedRows;
  private readonly reading: Reading;
  private readonly cursor: MsgpackCursor;

  constructor(reading: Reading) {
    this.reading = reading;
    this.rows = new KeyedRows(reading, () => this.place);
    this.cursor = new MsgpackCursor(reading, () => this.place);
  }

  get place(): string {
    return `row ${this.rows.rows + 1}`;
  }

  consume(bytes: Buffer, last: boolean): number {
    this.cursor.start(bytes);
    let used = 0;
    try {
      for (; used < bytes.length; used = this.cursor.at) this.readRow();
    } catch (error) {
      if (error !== CUT_SHORT) throw error;
      if (last)
        throw this.reading.error(this.place, 'the file ends inside this row. It may be cut short: copy it again.');
    }
    return used;
  }

  private readRow(): void {
    const { cursor, rows } = this;
    const entries = cursor.map();
    if (entries < 0) throw cursor.invalid('the row is not a map');
    rows.startRow();
    for (let entry = 0; entry < entries; entry++) {
      const key = cursor.string();
      if (key < 0) throw cursor.invalid('a key is not a string');
      const column = rows.columnOf(cursor.bytes, key, cursor.at);
      const start = cursor.string();
      if (start >= 0) rows.set(column, KIND.string, cursor.bytes, start, cursor.at);
      else {
        const text = cursor.text();
        if (text !== null) rows.setText(column, cursor.kind, text);
      }
    }
    rows.endRow();
  }
}

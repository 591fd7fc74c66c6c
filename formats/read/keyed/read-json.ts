import type { FlatTable } from '../../../src/values/flat-table.js';
import { RowPlaces } from '../columns/row-places.js';
import { KIND, type SpeltColumn } from '../columns/spelt-column.js';
import type { ByteStream } from '../input/byte-stream.js';
import { feedText, type TextParser } from '../input/feed.js';
import type { Reading } from '../reading.js';
import { CUT_SHORT } from './cursor.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, JsonCursor, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './json-cursor.js';
import { KeyedRows } from './keyed-rows.js';

/** Reads an array of objects, or objects one after another, of which JSON Lines is a case. */
export async function readJson(input: ByteStream, firstLine: number, reading: Reading): Promise<FlatTable> {
  const parser = new JsonParser(firstLine, reading);
  await feedText(input, parser, reading);
  return parser.rows.table((row) => `line ${parser.places.lineOf(row)}`);
}

/** What may come next at the top level. */
type State = 'anything' | 'first row' | 'row' | 'comma' | 'row or end' | 'end';

class JsonParser implements TextParser {
  readonly rows: KeyedRows;
  readonly places: RowPlaces;
  private readonly reading: Reading;
  private readonly cursor: JsonCursor;
  private state: State = 'anything';

  constructor(firstLine: number, reading: Reading) {
    this.reading = reading;
    this.cursor = new JsonCursor(firstLine, reading);
    this.rows = new KeyedRows(reading, () => this.place);
    this.places = new RowPlaces(reading);
  }

  get line(): number {
    return this.cursor.line;
  }

  get place(): string {
    return `line ${this.line}`;
  }

  consume(bytes: Buffer, last: boolean): number {
    const { cursor } = this;
    cursor.start(bytes);
    let start = -1;
    let line = cursor.line;
    try {
      for (; ; start = -1) {
        cursor.next();
        start = cursor.at;
        line = cursor.line;
        this.state = this.step();
      }
    } catch (error) {
      if (error !== CUT_SHORT) throw error;
    }
    if (start >= 0) cursor.line = line;
    if (last && (start >= 0 || !['anything', 'row or end', 'end'].includes(this.state))) {
      const open = start >= 0 ? 'the row that starts here' : 'the array';
      throw this.reading.error(
        this.place,
        `the file ends before ${open} is closed. It may be cut short: copy it again.`,
      );
    }
    return start >= 0 ? start : cursor.at;
  }

  private step(): State {
    const { cursor, state } = this;
    if (state === 'end') throw cursor.unexpected('the end of the file');
    if (state === 'comma') return cursor.continues(CLOSE_ARRAY) ? 'row' : 'end';
    if (state === 'anything' && cursor.accept(OPEN_ARRAY)) return 'first row';
    if (state === 'first row' && cursor.accept(CLOSE_ARRAY)) return 'end';
    this.readRow();
    return state === 'first row' || state === 'row' ? 'comma' : 'row or end';
  }

  private readRow(): void {
    const { cursor, rows } = this;
    const line = cursor.line;
    if (!cursor.accept(OPEN_OBJECT)) throw cursor.unexpected('a row, which is an object such as {"id": 1},');
    rows.startRow();
    for (let more = !cursor.accept(CLOSE_OBJECT); more; more = cursor.continues(CLOSE_OBJECT)) {
      const column = this.readKey();
      cursor.colon();
      this.readValue(column);
    }
    this.places.note(rows.rows, line);
    rows.endRow();
  }

  private readKey(): SpeltColumn {
    const { cursor, rows } = this;
    cursor.next();
    const start = cursor.at;
    const text = cursor.string();
    if (text === null) return rows.columnOf(cursor.bytes, start + 1, cursor.at - 1);
    const bytes = Buffer.from(text);
    return rows.columnOf(bytes, 0, bytes.length);
  }

  private readValue(column: SpeltColumn): void {
    const { cursor, rows } = this;
    const first = cursor.next();
    const start = cursor.at;
    if (first === QUOTE) {
      const text = cursor.string();
      if (text === null) rows.set(column, KIND.string, cursor.bytes, start + 1, cursor.at - 1);
      else rows.setText(column, KIND.string, text);
    } else if (first === OPEN_ARRAY || first === OPEN_OBJECT) {
      rows.setText(column, KIND.nested, cursor.nested());
    } else {
      const kind = cursor.scalar();
      if (kind !== 0) rows.set(column, kind, cursor.bytes, start, cursor.at);
    }
  }
}

import { openCursor } from '../factorisation/cursor.js';
import type { Rows } from '../factorisation/rows.js';
import { valueAt } from '../values/dictionary.js';
import { publicValue } from '../values/display.js';
import type { Column, Value } from '../values/value.js';

export type Row = Record<string, Value>;

/** The answer to a query, held in factorised form. It can be read any number of times, also after `close`. */
export class Result implements Iterable<Row> {
  readonly columns: readonly Column[];
  /** @internal */
  readonly rows: Rows;
  /** @internal The query that a `msgpack` export remembers. */
  readonly sql: string | null;

  /** @internal */
  constructor(rows: Rows, sql: string | null) {
    this.rows = rows;
    this.sql = sql;
    this.columns = rows.columns.map(({ name, type }) => ({ name, type }));
  }

  /** The exact number of rows, found without visiting them. */
  count(): bigint {
    return this.rows.count;
  }

  /** The rows as arrays, one at a time. */
  *tuples(): IterableIterator<Value[]> {
    const cursor = openCursor(this.rows);
    const { codes, dictionaries } = cursor;
    const decoded = new Int32Array(codes.length).fill(-1);
    const tuple: Value[] = this.columns.map(() => null);
    for (let changed = cursor.next(); changed >= 0; changed = cursor.next()) {
      for (let column = changed; column < codes.length; column++) {
        if (decoded[column] === codes[column]) continue;
        decoded[column] = codes[column];
        tuple[column] = publicValue(valueAt(dictionaries[column], codes[column]), this.columns[column].type);
      }
      for (let repeat = cursor.repeats; repeat > 0; repeat--) yield tuple.slice();
    }
  }

  /** The rows as objects, one at a time. */
  *[Symbol.iterator](): IterableIterator<Row> {
    const names = this.columns.map(({ name }) => name);
    // Copying a template keeps a column called __proto__ an ordinary property.
    const template: Row = Object.fromEntries(names.map((name) => [name, null]));
    for (const tuple of this.tuples()) {
      const row = { ...template };
      for (let column = 0; column < names.length; column++) row[names[column]] = tuple[column];
      yield row;
    }
  }
}

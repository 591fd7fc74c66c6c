import type { EncodedColumn } from '../../../src/values/dictionary.js';
import type { Reading } from '../reading.js';
import { encodeSmallIntegers, holdSmallInteger, spellSmallInteger } from './small-integers.js';
import { Spellings } from './spellings.js';

/** What a format with types of its own said that values were. Bits of `SpeltColumn.kinds`. */
export const KIND = { string: 1, number: 2, boolean: 4, timestamp: 8, nested: 16, binary: 32, notFinite: 64 } as const;

const scratch = Buffer.allocUnsafe(2 ** 14);

/** A column whose type is not known yet: how each row spells its value. A row that is never set is NULL. */
export class SpeltColumn {
  /** 0 for delimited text, which has no types. */
  kinds = 0;
  /** Null for as long as every value is a small integer. */
  private interned: Spellings | null = null;
  /** For each row, 0 for NULL. Else 1 + the id of its spelling, or until there are spellings, its small integer. */
  private ids = new Int32Array(16);
  private readonly reading: Reading;

  constructor(reading: Reading) {
    this.reading = reading;
  }

  set(row: number, bytes: Uint8Array, start: number, end: number): void {
    if (row >= this.ids.length) this.ids = this.reading.grown(this.ids, row + 1);
    const held = this.interned === null ? holdSmallInteger(bytes, start, end) : 0;
    this.ids[row] = held !== 0 ? held : (this.interned ?? this.spellings()).intern(bytes, start, end) + 1;
  }

  spellings(): Spellings {
    if (this.interned !== null) return this.interned;
    const { ids } = this;
    const spellings = new Spellings(this.reading);
    const digits = Buffer.allocUnsafe(10);
    for (let row = 0; row < ids.length; row++) {
      if (ids[row] === 0) continue;
      ids[row] = spellings.intern(digits, spellSmallInteger(ids[row], digits, digits.length), digits.length) + 1;
    }
    this.interned = spellings;
    return spellings;
  }

  /** The finished column, if it holds only small integers that are quick to encode. Then this column is used up. */
  encodeAsIntegers(rows: number): EncodedColumn | null {
    if (this.interned !== null) return null;
    if (rows > this.ids.length) this.ids = this.reading.grown(this.ids, rows);
    return encodeSmallIntegers(this.ids.subarray(0, rows));
  }

  setText(row: number, text: string): void {
    if (3 * text.length <= scratch.length) this.set(row, scratch, 0, scratch.write(text));
    else {
      const bytes = Buffer.from(text);
      this.set(row, bytes, 0, bytes.length);
    }
  }

  /** The first row that holds `text`, or -1. A column of only small integers holds none. */
  firstRowWith(text: string): number {
    const id = this.interned?.find(text) ?? -1;
    return id < 0 ? -1 : this.firstRowOf(id);
  }

  firstRowOf(id: number): number {
    return this.ids.indexOf(id + 1);
  }

  /** The finished column, given the code of each spelling. Uses the column up. */
  encode(rows: number, { dictionary, codes: codeOf }: EncodedColumn): EncodedColumn {
    this.reading.claim(4 * (rows - this.ids.length));
    const { ids } = this;
    const codes = new Int32Array(rows).fill(dictionary.size, ids.length);
    for (let row = 0, end = Math.min(rows, ids.length); row < end; row++) {
      codes[row] = ids[row] === 0 ? dictionary.size : codeOf[ids[row] - 1];
    }
    this.ids = new Int32Array(0);
    return { dictionary, codes };
  }
}

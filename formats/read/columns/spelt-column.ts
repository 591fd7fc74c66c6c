import type { EncodedColumn } from '../../../src/values/dictionary.js';
import type { Reading } from '../reading.js';
import { Spellings } from './spellings.js';

/** What a format with types of its own said that values were. Bits of `SpeltColumn.kinds`. */
export const KIND = { string: 1, number: 2, boolean: 4, timestamp: 8, nested: 16, binary: 32, notFinite: 64 } as const;

const scratch = Buffer.allocUnsafe(2 ** 14);

/** A column whose type is not known yet: how each row spells its value. A row that is never set is NULL. */
export class SpeltColumn {
  readonly spellings: Spellings;
  /** 0 for delimited text, which has no types. */
  kinds = 0;
  /** For each row, 1 + the id of its spelling, or 0 for NULL. */
  private ids = new Int32Array(16);
  private readonly reading: Reading;

  constructor(reading: Reading) {
    this.reading = reading;
    this.spellings = new Spellings(reading);
  }

  set(row: number, bytes: Uint8Array, start: number, end: number): void {
    if (row >= this.ids.length) this.ids = this.reading.grown(this.ids, row + 1);
    this.ids[row] = this.spellings.intern(bytes, start, end) + 1;
  }

  setText(row: number, text: string): void {
    if (3 * text.length <= scratch.length) this.set(row, scratch, 0, scratch.write(text));
    else {
      const bytes = Buffer.from(text);
      this.set(row, bytes, 0, bytes.length);
    }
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

import { type Dictionary, valueAt } from '../../src/values/dictionary.js';
import type { Value } from '../../src/values/value.js';
import { Block, copyWords } from './block.js';

/** A value as it stands in a row, with whatever the format puts before and after it in that column. */
export type CellEncoder = (value: Value) => string | Uint8Array;

/** Past this the cache starts afresh, so that a column of many long values is not held twice. */
const CACHE_BYTES = 32 * 2 ** 20;

/** Encodes each dictionary entry when a row first uses it. An entry that no row uses is never looked at. */
export class CellCache {
  private readonly block = new Block();
  /** For each column, where each code's cell starts (at `2 * code`) and ends. It starts at 0 until it is encoded. */
  private readonly spans: readonly Int32Array[];
  private used = 1;

  constructor(
    private readonly dictionaries: readonly Dictionary[],
    private readonly encoders: readonly CellEncoder[],
  ) {
    this.spans = dictionaries.map(({ size }) => new Int32Array(2 * (size + 1)));
  }

  /** Puts a cell into `target` at `at`, and returns where it ends. */
  copy(column: number, code: number, target: Block, at: number): number {
    const spans = this.spans[column];
    if (spans[2 * code] === 0) this.encode(column, code);
    const from = spans[2 * code];
    const length = spans[2 * code + 1] - from;
    if (at + length > target.capacity) target.reserve(at + length);
    copyWords(this.block.words, from, target.words, at, length);
    return at + length;
  }

  private encode(column: number, code: number): void {
    if (this.used > CACHE_BYTES) {
      for (const spans of this.spans) spans.fill(0);
      this.used = 1;
    }
    const cell = this.encoders[column](valueAt(this.dictionaries[column], code));
    this.spans[column][2 * code] = this.used;
    this.used = this.block.put(this.used, cell);
    this.spans[column][2 * code + 1] = this.used;
  }
}

import { openCursor } from '../../src/factorisation/cursor.js';
import type { RowCursor, Rows } from '../../src/factorisation/rows.js';
import { Block, copyWords } from './block.js';
import { CellCache, type CellEncoder } from './cell-cache.js';
import { CHUNK_BYTES, type Chunk } from './encoder.js';

/** A format in which a row is its cells end to end, and a cell depends on nothing but its column and value. */
export interface RowLayout {
  readonly header?: string;
  /** One for each column. A row is never empty. */
  readonly cells: readonly CellEncoder[];
  /** Bytes at the start of a row that only part it from the row before. The first row goes without them. */
  readonly separatorBytes?: number;
  readonly footer?: string;
}

export function* encodeFlatRows(rows: Rows, layout: RowLayout): Generator<Chunk> {
  const filler = new RowFiller(openCursor(rows), layout.cells);
  const blocks = [new Block(), new Block()];
  if (layout.header) yield { bytes: Buffer.from(layout.header), rows: 0 };
  for (let turn = 0; !filler.finished; turn++) {
    const block = blocks[turn % 2];
    const length = filler.fill(block);
    const start = turn === 0 ? (layout.separatorBytes ?? 0) : 0;
    if (length > 0) yield { bytes: block.bytes.subarray(start, length), rows: filler.rows };
  }
  if (layout.footer) yield { bytes: Buffer.from(layout.footer), rows: 0 };
}

class RowFiller {
  finished = false;
  /** How many rows the last block got. */
  rows = 0;
  private readonly cache: CellCache;
  /** Where each cell of the last row starts, from the start of that row. */
  private readonly cellStarts: Int32Array;
  /** Occurrences of the cursor's row that the last block had no room for. */
  private owed = 0;

  constructor(
    private readonly cursor: RowCursor,
    cells: readonly CellEncoder[],
  ) {
    this.cache = new CellCache(cursor.dictionaries, cells);
    this.cellStarts = new Int32Array(cells.length + 1);
  }

  /** Puts whole rows into the block until it holds a chunk, and returns their length. */
  fill(block: Block): number {
    const { cursor, cellStarts } = this;
    let rows = 0;
    let at = 0;
    let rowStart = 0;
    let owed = this.owed;
    while (at < CHUNK_BYTES) {
      let changed = 0;
      if (owed === 0) {
        changed = cursor.next();
        this.finished = changed < 0;
        if (this.finished) break;
        owed = cursor.repeats;
        if (at === 0) changed = 0;
      }
      const unchanged = cellStarts[changed];
      if (at + unchanged > block.capacity) block.reserve(at + unchanged);
      copyWords(block.words, rowStart, block.words, at, unchanged);
      rowStart = at;
      at = this.putCells(block, rowStart, changed);
      let written = 1;
      if (owed > 1) {
        const length = at - rowStart;
        written = Math.min(owed, Math.ceil((CHUNK_BYTES - rowStart) / length));
        at = repeatRow(block, rowStart, length, written);
      }
      owed -= written;
      rows += written;
    }
    this.owed = owed;
    this.rows = rows;
    return at;
  }

  /** Completes the row at `rowStart` from column `first` on, and returns where it ends. */
  private putCells(block: Block, rowStart: number, first: number): number {
    const { cache, cellStarts } = this;
    const { codes } = this.cursor;
    let at = rowStart + cellStarts[first];
    for (let column = first; column < codes.length; column++) {
      const spans = cache.spans[column];
      const code = codes[column];
      if (spans[2 * code] === 0) cache.encode(column, code);
      const from = spans[2 * code];
      const length = spans[2 * code + 1] - from;
      if (at + length > block.capacity) block.reserve(at + length);
      copyWords(cache.block.words, from, block.words, at, length);
      at += length;
      cellStarts[column + 1] = at - rowStart;
    }
    return at;
  }
}

/** Makes the row at `start` occur `times` in all, by doubling, and returns where the last one ends. */
function repeatRow(block: Block, start: number, length: number, times: number): number {
  const end = start + length * times;
  block.reserve(end);
  for (let at = start + length; at < end; at += at - start) {
    block.bytes.copyWithin(at, start, start + Math.min(at - start, end - at));
  }
  return end;
}

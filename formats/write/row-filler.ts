import { Block, copyWords } from './block.js';
import { CellCache, type CellEncoder } from './cell-cache.js';
import { CHUNK_BYTES } from './encoder.js';
import { LONGEST_RUN, type RunReader } from './run-reader.js';

/** Below this many rows, a native copy costs more than it saves. */
const SHORTEST_REPEATED_RUN = 3;

/**
 * Lays runs of rows out as bytes. The rows of a run share all cells but the last, so those are put together once.
 * Under a product, one run after another also has the same last cells: then the run before is copied as a whole,
 * and only the words that differ are written into each of its rows.
 */
export class RowFiller {
  finished = false;
  /** How many rows the last block got. */
  rows = 0;
  private readonly cache: CellCache;
  /** The cells that the rows of the current run share. */
  private readonly shared = new Block();
  /** Where each cell starts in a row of the current run. */
  private readonly cellStarts: Int32Array;
  /** How many rows of the current run are written. */
  private written = 0;
  /** The run that was written last: each row's last code, and its start from the start of the run. */
  private readonly modelCodes = new Int32Array(LONGEST_RUN);
  private readonly modelStarts = new Int32Array(LONGEST_RUN);
  private modelBytes = 0;
  /** 0 unless all of that run lies in the current block. */
  private modelRows = 0;

  constructor(
    private readonly runs: RunReader,
    cells: readonly CellEncoder[],
  ) {
    this.cache = new CellCache(runs.dictionaries, cells);
    this.cellStarts = new Int32Array(cells.length);
  }

  /** Puts whole rows into the block until it holds a chunk, and returns their length. */
  fill(block: Block): number {
    const { runs, cellStarts } = this;
    const last = cellStarts.length - 1;
    this.rows = 0;
    this.modelRows = 0;
    let at = this.written < runs.length ? this.putRun(block, 0) : 0;
    while (at < CHUNK_BYTES) {
      const changed = runs.next();
      this.finished = changed < 0;
      if (this.finished) break;
      const sharedBytes = cellStarts[last];
      for (let column = changed; column < last; column++) {
        cellStarts[column + 1] = this.cache.copy(column, runs.codes[column], this.shared, cellStarts[column]);
      }
      this.written = 0;
      const repeatable = cellStarts[last] === sharedBytes && sharedBytes >= 4 && this.matchesModel();
      at = repeatable ? this.repeatRun(block, at, cellStarts[Math.min(changed, last)]) : this.putRun(block, at);
    }
    return at;
  }

  /** Writes on in the current run until it ends or the block is full. */
  private putRun(block: Block, start: number): number {
    const { cache, modelCodes, modelStarts, written } = this;
    const { lastCodes, length } = this.runs;
    const last = this.cellStarts.length - 1;
    const sharedBytes = this.cellStarts[last];
    const shared = this.shared.words;
    let at = start;
    let row = written;
    for (; row < length && at < CHUNK_BYTES; row++) {
      modelCodes[row] = lastCodes[row];
      modelStarts[row] = at - start;
      if (at + sharedBytes > block.capacity) block.reserve(at + sharedBytes);
      copyWords(shared, 0, block.words, at, sharedBytes);
      at = cache.copy(last, lastCodes[row], block, at + sharedBytes);
    }
    this.modelRows = written === 0 ? row : 0;
    this.modelBytes = at - start;
    this.rows += row - written;
    this.written = row;
    return at;
  }

  private matchesModel(): boolean {
    const { modelCodes } = this;
    const { lastCodes, length } = this.runs;
    if (length !== this.modelRows || length < SHORTEST_REPEATED_RUN) return false;
    for (let row = 0; row < length; row++) if (lastCodes[row] !== modelCodes[row]) return false;
    return true;
  }

  /** Copies the run that ends at `start`. Its shared cells are right in their first `unchanged` bytes. */
  private repeatRun(block: Block, start: number, unchanged: number): number {
    const { modelStarts, modelRows, modelBytes } = this;
    block.reserve(start + modelBytes);
    block.bytes.copyWithin(start, start - modelBytes, start);
    const { words } = block;
    // From the end backwards, so that no word reaches into the last cell.
    for (let end = this.cellStarts[this.cellStarts.length - 1]; end > unchanged; end -= 4) {
      const offset = Math.max(0, end - 4);
      const word = this.shared.words.getInt32(offset, true);
      if (word === words.getInt32(start + offset, true)) continue;
      for (let row = 0; row < modelRows; row++) words.setInt32(start + offset + modelStarts[row], word, true);
    }
    this.rows += modelRows;
    this.written = modelRows;
    return start + modelBytes;
  }
}

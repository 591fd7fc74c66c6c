import type { Rows } from '../../src/factorisation/rows.js';
import { Block } from './block.js';
import type { CellEncoder } from './cell-cache.js';
import type { Chunk } from './encoder.js';
import { RowFiller } from './row-filler.js';
import { RunReader } from './run-reader.js';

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
  const filler = new RowFiller(new RunReader(rows), layout.cells);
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

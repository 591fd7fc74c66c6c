import { FdbError } from '../../src/errors/fdb-error.js';
import { type Rows, sliceRows } from '../../src/factorisation/rows.js';

export interface Part {
  /** From 1 to `parts`. */
  readonly index: bigint;
  readonly parts: bigint;
}

export function parsePart(text: string): Part {
  const [, index = '0', parts = '0'] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  const part = { index: BigInt(index), parts: BigInt(parts) };
  if (part.index >= 1n && part.index <= part.parts) return part;
  throw new FdbError(
    'BAD_OPTION',
    `--part takes I/N with I from 1 to N, such as 2/8 for the second of eight parts, not "${text}".`,
  );
}

/** The parts follow one another with no gap, and differ in length by at most one row. */
export function rowsOfPart(rows: Rows, { index, parts }: Part): Rows {
  const start = (rows.count * (index - 1n)) / parts;
  return sliceRows(rows, start, (rows.count * index) / parts - start);
}

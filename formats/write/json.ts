import type { Rows } from '../../src/factorisation/rows.js';
import { valueText } from '../../src/values/display.js';
import type { Column, ColumnType, Value } from '../../src/values/value.js';
import type { CellEncoder } from './cell-cache.js';
import type { Chunk } from './encoder.js';
import { encodeFlatRows } from './flat-rows.js';

export function encodeJson(rows: Rows): Iterable<Chunk> {
  const footer = rows.count === 0n ? ']\n' : '\n]\n';
  return encodeFlatRows(rows, { header: '[', cells: members(rows.columns, ',\n{', '}'), separatorBytes: 1, footer });
}

export function encodeJsonLines(rows: Rows): Iterable<Chunk> {
  return encodeFlatRows(rows, { cells: members(rows.columns, '{', '}\n') });
}

/** Integers keep all their digits. JSON has no number for NaN or an infinity, so those are strings. */
export function jsonValue(value: Value, type: ColumnType): string {
  if (value === null) return 'null';
  if (typeof value === 'string') return JSON.stringify(value);
  const quoted = type === 'date' || type === 'timestamp' || (type === 'real' && !Number.isFinite(value));
  return quoted ? `"${valueText(value, type)}"` : valueText(value, type);
}

function members(columns: readonly Column[], open: string, close: string): CellEncoder[] {
  return columns.map(({ name, type }, column) => {
    const before = `${column === 0 ? open : ','}${JSON.stringify(name)}:`;
    const after = column === columns.length - 1 ? close : '';
    return (value) => before + jsonValue(value, type) + after;
  });
}

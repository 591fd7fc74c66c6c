import { formatDate, formatTimestamp } from './calendar.js';
import type { ColumnType, Value } from './value.js';

/** A value as the library hands it out: dates and timestamps become ISO strings. */
export function publicValue(value: Value, type: ColumnType): Value {
  if (value === null) return null;
  if (type === 'date') return formatDate(value as number);
  return type === 'timestamp' ? formatTimestamp(value as number | bigint) : value;
}

/** A value as text that reads back to the same value. A whole real keeps its `.0`, so that it reads back as a real. */
export function valueText(value: NonNullable<Value>, type: ColumnType): string {
  const text = String(publicValue(value, type));
  return type === 'real' && /^-?\d+$/.test(text) ? `${text}.0` : text;
}

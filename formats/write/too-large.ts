import { FdbError } from '../../src/errors/fdb-error.js';
import { valueText } from '../../src/values/display.js';
import type { Column } from '../../src/values/value.js';
import type { OutputFormat } from './output-formats.js';

/** The refusal of a value that needs more bits than a binary format has for its type. */
export function tooLarge(format: OutputFormat, column: Column, value: number | bigint, bits: number): FdbError {
  return new FdbError(
    'BAD_VALUE',
    `Column "${column.name}" holds the ${column.type} ${valueText(value, column.type)}, which does not fit the ` +
      `${bits} bits that ${format} has for it. Write csv, json or msgpack instead, or cast the column to text.`,
  );
}

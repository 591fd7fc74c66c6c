import type { Control } from '../../src/errors/control.js';
import { FdbError } from '../../src/errors/fdb-error.js';
import { suggestion } from '../../src/errors/nearest-name.js';
import { OUTPUT_FORMATS, type OutputFormat } from './output-formats.js';
import { parsePart } from './part.js';

export interface WriteOptions extends Control {
  /** By default the one that the file's extension names, else `table` on a terminal and `csv` otherwise. */
  readonly format?: OutputFormat;
  /** `'2/8'` writes the second of eight near-equal slices of the rows, as a complete file. */
  readonly part?: string;
  /** For `csv` and `tsv`: a byte-order mark, and `'` before text that a spreadsheet would run as a formula. */
  readonly spreadsheet?: boolean;
}

const EXPECTED: Readonly<Record<keyof WriteOptions, readonly [string, (value: unknown) => boolean]>> = {
  format: ['text', (value) => typeof value === 'string'],
  part: ["text such as '2/8'", (value) => typeof value === 'string'],
  spreadsheet: ['true or false', (value) => typeof value === 'boolean'],
  signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
  onProgress: ['a function', (value) => typeof value === 'function'],
  onNotice: ['a function', (value) => typeof value === 'function'],
};

/** Refuses an option that is unknown or has a wrong value. One that is undefined counts as absent. */
export function checkWriteOptions(options: WriteOptions): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new FdbError('BAD_OPTION', "The options of writeResult must be an object, such as { format: 'csv' }.");
  }
  const names = Object.keys(EXPECTED);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!names.includes(name)) {
      const hint = suggestion(name, names);
      throw new FdbError('BAD_OPTION', `writeResult has no option "${name}".${hint} It takes ${names.join(', ')}.`);
    }
    const [expected, accepts] = EXPECTED[name as keyof WriteOptions];
    if (!accepts(value)) throw new FdbError('BAD_OPTION', `The option "${name}" of writeResult must be ${expected}.`);
  }
  const { format, part } = options;
  if (format !== undefined && !OUTPUT_FORMATS.includes(format)) {
    throw new FdbError(
      'BAD_OPTION',
      `There is no output format "${format}".${suggestion(format, OUTPUT_FORMATS)} ` +
        `The formats are ${OUTPUT_FORMATS.join(', ')}.`,
    );
  }
  if (part !== undefined) parsePart(part);
}

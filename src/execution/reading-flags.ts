import type { ColumnType } from '../values/value.js';

export const READ_FORMATS = ['csv', 'tsv', 'json', 'jsonl', 'parquet', 'msgpack', 'msgpack-rows'] as const;

/** The reading flags of `fdb import`. Whatever is left out is detected. */
export interface ReadingFlags {
  readonly format?: (typeof READ_FORMATS)[number];
  /** Names for a file with no header. With `header`, they replace the header. */
  readonly columns?: readonly string[];
  /** Whether the first row is a header. By default it is, unless `columns` is given. */
  readonly header?: boolean;
  /** Types by column name. A value that does not fit is an error. */
  readonly type?: Readonly<Record<string, ColumnType>>;
  /** The text between fields, or `tab`, `space`, or `whitespace` for any run of spaces and tabs. */
  readonly delimiter?: string;
  readonly encoding?: string;
  /** More spellings of NULL, in every column. */
  readonly null?: string | readonly string[];
  /** In `strptime` codes, such as `%d/%m/%Y`. */
  readonly dateFormat?: string;
  /** Numbers are written as `1.234,5`. */
  readonly decimalComma?: boolean;
  /** Lines to pass over at the start. Turns off the search for title and comment rows. */
  readonly skip?: number;
  readonly noQuotes?: boolean;
  readonly noTrim?: boolean;
  readonly keepEmptyRows?: boolean;
}

export const READING_FLAGS = [
  'format',
  'columns',
  'header',
  'type',
  'delimiter',
  'encoding',
  'null',
  'dateFormat',
  'decimalComma',
  'skip',
  'noQuotes',
  'noTrim',
  'keepEmptyRows',
] as const satisfies readonly (keyof ReadingFlags)[];

/** The reading flags that are set among some options. */
export function readingFlagsOf(options: ReadingFlags): ReadingFlags {
  return Object.fromEntries(
    READING_FLAGS.flatMap((flag) => (options[flag] === undefined ? [] : [[flag, options[flag]]])),
  );
}

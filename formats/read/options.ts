import type { Control } from '../../src/errors/control.js';
import { FdbError } from '../../src/errors/fdb-error.js';
import { suggestion } from '../../src/errors/nearest-name.js';
import { READ_FORMATS, type ReadingFlags } from '../../src/execution/reading-flags.js';
import { nameKey } from '../../src/values/names.js';
import { TYPES } from '../../src/values/value.js';
import { compileDateFormat } from './columns/date-format.js';
import { shown } from './wording.js';

export interface ReadOptions extends ReadingFlags, Control {
  /** Bytes that the table may take while it is read. By default half of the memory, at most 8 GiB. */
  readonly memoryLimit?: number;
}

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const isText = (value: unknown): value is string => typeof value === 'string';
const isTexts = (value: unknown): value is string[] => Array.isArray(value) && value.every(isText);
const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
const TEXT: Rule = ['some text', (value) => isText(value) && value !== ''];
const CALLBACK: Rule = ['a function', (value) => typeof value === 'function'];

const RULES: Record<keyof ReadOptions, Rule> = {
  format: [`one of ${READ_FORMATS.join(', ')}`, (value) => READ_FORMATS.some((format) => format === value)],
  columns: ['a list of names', (value) => isTexts(value) && value.length > 0],
  header: FLAG,
  type: [
    "an object such as { price: 'real' }",
    (value) => typeof value === 'object' && value !== null && !(Symbol.iterator in value),
  ],
  delimiter: ['text with no line break, such as ";" or tab', (value) => isText(value) && /^[^\r\n]+$/.test(value)],
  encoding: TEXT,
  null: ['text, or a list of texts', (value) => isText(value) || isTexts(value)],
  dateFormat: TEXT,
  decimalComma: FLAG,
  skip: ['a number of lines, from 0', (value) => Number.isSafeInteger(value) && (value as number) >= 0],
  noQuotes: FLAG,
  noTrim: FLAG,
  keepEmptyRows: FLAG,
  memoryLimit: ['a number of bytes', (value) => typeof value === 'number' && value > 0],
  signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
  onProgress: CALLBACK,
  onNotice: CALLBACK,
};

/** One object may serve both `readTable` and `Store.import`. */
const IMPORT_OPTIONS = ['name', 'replace', 'ftree', 'noDiscover'];

const NOT_FOR_JSON = ['delimiter', 'noQuotes'] as const;
const NOT_FOR_BINARY = [...NOT_FOR_JSON, 'encoding', 'skip'] as const;
const NOT_FOR = {
  json: NOT_FOR_JSON,
  parquet: NOT_FOR_BINARY,
  'msgpack-rows': NOT_FOR_BINARY,
  msgpack: [...NOT_FOR_BINARY, 'columns', 'type', 'null', 'dateFormat', 'decimalComma'],
} as const;

/** The flags that were given but have no effect on a file of this format. */
export function unusedFlags(options: ReadOptions, format: keyof typeof NOT_FOR): string[] {
  return NOT_FOR[format].filter((option) => options[option]).map(flagOf);
}

/** The flag of an option: `--date-format` for `dateFormat`. */
function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function checkReadOptions(options: ReadOptions): void {
  if (typeof options !== 'object' || options === null) refuse('The options of readTable must be an object.');
  for (const [option, value] of Object.entries(options)) {
    if (value === undefined || IMPORT_OPTIONS.includes(option)) continue;
    if (!Object.hasOwn(RULES, option)) {
      refuse(`There is no reading option ${shown(option)}.${suggestion(option, Object.keys(RULES))}`);
    }
    const [expected, holds] = RULES[option as keyof ReadOptions];
    if (!holds(value)) refuse(`${flagOf(option)} must be ${expected}${isText(value) ? `, not ${shown(value)}` : ''}.`);
  }
  for (const [column, type] of Object.entries(options.type ?? {})) {
    if (TYPES.includes(type)) continue;
    refuse(
      `--type gives column ${shown(column)} the unknown type ${shown(String(type))}. ` +
        `The types are ${TYPES.join(', ')}.${suggestion(String(type), TYPES)}`,
    );
  }
  if (options.delimiter?.includes('"') && !options.noQuotes) refuse('A --delimiter with a quote needs --no-quotes.');
  if (options.dateFormat !== undefined) compileDateFormat(options.dateFormat);
  checkColumns(options.columns ?? []);
}

function checkColumns(columns: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of columns) {
    if (name === '') refuse('--columns has an empty name. Give each column a name.');
    if (seen.has(nameKey(name))) refuse(`--columns has ${shown(name)} twice. Give each column its own name.`);
    seen.add(nameKey(name));
  }
}

function refuse(message: string): never {
  throw new FdbError('BAD_OPTION', message);
}

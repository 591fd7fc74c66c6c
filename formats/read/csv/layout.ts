import { nameKey } from '../../../src/values/names.js';
import type { Reading } from '../reading.js';
import { counted, shown } from '../wording.js';
import { findFirstRow, findHeader, headsValues } from './find-header.js';
import { type Dialect, WHITESPACE } from './record-scanner.js';
import { isValue, type SampleRecord, sampleRecords } from './sample.js';

export interface Layout {
  readonly dialect: Dialect;
  readonly header: boolean;
  /** Lines before this one are titles and comments. */
  readonly firstLine: number;
}

/** The start of the file as one delimiter would split it. */
interface Trial {
  readonly dialect: Dialect;
  readonly above: readonly SampleRecord[];
  /** From the header, or the first row if there is none. */
  readonly table: readonly SampleRecord[];
  readonly width: number;
}

const DELIMITERS = ['\t', ';', ',', '|', '\x01', '\x1f'];
const DELIMITER_NAMES = new Map([
  ['\\t', '\t'],
  ['tab', '\t'],
  ['space', ' '],
]);

/** Works out the delimiter and where the table starts from the first bytes, and gives a notice for each guess. */
export function detectLayout(bytes: Buffer, last: boolean, line: number, reading: Reading): Layout {
  const { options } = reading;
  const header = options.header ?? options.columns === undefined;
  const tabbed = (options.format ?? reading.extension) === 'tsv' || reading.extension === 'tab';
  const usual = tabbed ? '\t' : ',';
  // Excel reads and writes a first line such as `sep=;`. It is a header only if `--type` names such a column.
  const declaration =
    header && !Object.keys(options.type ?? {}).some((name) => /^sep=/i.test(name))
      ? /^"?sep=([^\w\r\n"])"?[,;\t]*(?:\r\n|\r|\n)/i.exec(bytes.toString('utf8', 0, 200))
      : null;
  const body = bytes.subarray(Buffer.byteLength(declaration?.[0] ?? ''));
  const start = declaration ? line + 1 : line;
  const attempt = (delimiter: string): Trial => {
    const dialect = { delimiter, quotes: !options.noQuotes, trim: !options.noTrim };
    const records = sampleRecords(body, last, start, dialect);
    const first = tableStart(records, header, delimiter === usual || given !== undefined, reading);
    return {
      dialect,
      above: records.slice(0, first),
      table: records.slice(first),
      width: records[first]?.fields.length ?? 0,
    };
  };
  const given = options.delimiter ?? declaration?.[1] ?? (options.format === 'tsv' ? '\t' : undefined);
  const trial =
    given === undefined ? bestTrial(attempt, usual, body, reading) : attempt(DELIMITER_NAMES.get(given) ?? given);
  const firstLine = trial.above.length > 0 ? trial.table[0].line : start;
  if (given === undefined && trial.dialect.delimiter !== usual && trial.width > 1) {
    reading.notice(
      `fields are taken to be separated by ${shown(trial.dialect.delimiter)}. Use --delimiter to change that.`,
    );
  }
  if (trial.above.length > 0) {
    reading.notice(
      `skipped ${counted(firstLine - line, 'line')} above the table, from ${shown(trial.above[0].text)}. ` +
        'Use --skip N to say how many to skip.',
    );
  }
  if (given === undefined && trial.width === 1 && !['csv', 'tsv'].includes(options.format ?? reading.extension)) {
    const spaced = attempt(WHITESPACE);
    if (spaced.width > 1 && spaced.table.length > 1 && agreement(spaced) === 1 && options.columns === undefined) {
      reading.notice('read as one column. If spaces separate its fields, use --delimiter whitespace.');
    }
  }
  if (options.header === undefined && trial.table.length > 0) doubtHeader(trial.table, header, reading);
  return { dialect: trial.dialect, header, firstLine };
}

function tableStart(records: SampleRecord[], header: boolean, usualDelimiter: boolean, reading: Reading): number {
  const { skip, columns } = reading.options;
  if (skip !== undefined || records.length === 0) return 0;
  if (!header) return findFirstRow(records, columns?.length ?? records[records.length - 1].fields.length);
  return namesTypedColumns(records[0], reading) ? 0 : findHeader(records, usualDelimiter);
}

/** A record that holds every name given with `--type` is the header, whatever it looks like. */
function namesTypedColumns(record: SampleRecord | undefined, reading: Reading): boolean {
  const typed = Object.keys(reading.options.type ?? {});
  const names = new Set(record?.fields.map(nameKey));
  return typed.length > 0 && typed.every((name) => names.has(nameKey(name)));
}

function bestTrial(attempt: (delimiter: string) => Trial, usual: string, bytes: Buffer, reading: Reading): Trial {
  const plain = attempt(usual);
  if (plain.above.length === 0 && namesTypedColumns(plain.table[0], reading) && agreement(plain) === 1) return plain;
  const others = DELIMITERS.filter((delimiter) => delimiter !== usual && bytes.includes(delimiter)).map(attempt);
  const wanted = reading.options.columns?.length;
  const split = [plain, ...others].filter(({ width }) => width > 1 && wanted !== 1);
  const fitting = split.filter(({ width }) => width === wanted);
  const [best] = (fitting.length > 0 ? fitting : split).sort(
    (a, b) => agreement(b) - agreement(a) || debris(a) - debris(b) || values(b) - values(a) || b.width - a.width,
  );
  if (best !== undefined && (agreement(best) > 0.5 || best === plain)) return best;
  const spaced = [WHITESPACE, ' '].map(attempt).find((trial) => isSpacedTable(trial, reading));
  if (spaced !== undefined && !isDecimalCommaColumn(plain, reading)) return spaced;
  return best ?? (isDecimalCommaColumn(plain, reading) ? attempt(';') : plain);
}

/** The share of records that have the table's width. Titles count against it a little. */
function agreement({ above, table, width }: Trial): number {
  const titles = above.filter((record) => !record.marked).length;
  const fitting = table.filter((record) => record.fields.length === width).length;
  return fitting / (table.length + Math.min(titles, 1) / 2 || 1);
}

/** The share of fields that are text with another delimiter left in it. */
function debris({ table }: Trial): number {
  const fields = table.flatMap(({ fields, shapes }) =>
    fields.map((field, i) => shapes[i] === 'text' && /[\t;|]|,\S/.test(field)),
  );
  return fields.filter(Boolean).length / fields.length;
}

/** The share of fields that are numbers or dates. The wrong delimiter leaves them stuck to their neighbours. */
function values({ table }: Trial): number {
  const shapes = table.flatMap((record) => record.shapes);
  return shapes.filter(isValue).length / shapes.length;
}

/** Spaces stand inside values too, so they are the delimiter only where the columns make that plain. */
function isSpacedTable({ above, table, width }: Trial, reading: Reading): boolean {
  // A few ragged rows are errors to report, and no reason to read the file as one column.
  const fitting = table.filter((record) => record.fields.length === width);
  if (width < 2 || 2 * fitting.length <= table.length) return false;
  const { columns } = reading.options;
  if (columns !== undefined) return columns.length === width;
  const rows = fitting.slice(1);
  if (rows.length === 0 || above.some((record) => !record.marked)) return false;
  if (rows.every(({ text }) => /^-?\d{1,3}(?: \d{3})+(?:[.,]\d+)?$/.test(text))) return false;
  const numeric = table[0].fields.map((_, field) =>
    rows.every(({ shapes }) => shapes[field] !== 'text' && shapes[field] !== 'date'),
  );
  return ['csv', 'tsv'].includes(reading.options.format ?? reading.extension)
    ? !numeric.includes(false)
    : numeric.includes(true);
}

/** One column of numbers such as `12,5`: with no second column, a spreadsheet writes no semicolon. */
function isDecimalCommaColumn({ table, dialect }: Trial, reading: Reading): boolean {
  if (dialect.delimiter !== ',') return false;
  const cut = table.filter(({ fields }) => fields.length > 1);
  if (cut.length === 0 || !cut.every(({ text }) => /^-?[\d. ]+,\d+$/.test(text))) return false;
  return (
    reading.options.decimalComma === true ||
    (reading.options.columns === undefined && cut.length > 1 && 2 * cut.length >= table.length)
  );
}

function doubtHeader(table: readonly SampleRecord[], header: boolean, reading: Reading): void {
  const [{ shapes, text, line }, below] = table;
  if (!header && headsValues(table, 0)) {
    reading.notice(
      `line ${line} is read as data, but looks like a header: ${shown(text)}. If it is one, add --header.`,
    );
  }
  const alike = shapes.some((shape, field) => isValue(shape) && shape === below?.shapes[field]);
  if (header && alike && !namesTypedColumns(table[0], reading)) {
    reading.notice(
      `line ${line} is read as the header, but looks like data: ${shown(text)}. If it is data, name the columns with --columns.`,
    );
  }
}

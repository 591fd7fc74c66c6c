import type { FdbError } from '../../../src/errors/fdb-error.js';
import { LIMITS } from '../../../src/errors/limits.js';
import { RowPlaces } from '../columns/row-places.js';
import { SpeltColumn } from '../columns/spelt-column.js';
import type { TextParser } from '../input/feed.js';
import type { Reading } from '../reading.js';
import { counted, mebibytes, shown } from '../wording.js';
import type { Layout } from './layout.js';
import { RecordBatch } from './record-batch.js';
import { afterLine, INCOMPLETE, RecordScanner, UNCLOSED_QUOTE, UNQUOTED } from './record-scanner.js';

const END_OF_FILE_MARK = 0x1a;

/**
 * Turns records into columns. csv-parse reads the header and every record whose quotes hide something. The fields of
 * any other record are its bytes as they stand, and go to their columns without ever becoming strings.
 */
export class CsvParser implements TextParser {
  line: number;
  /** Null until it is read, and for a file that has none. */
  header: string[] | null = null;
  columns: SpeltColumn[] = [];
  rows = 0;
  readonly places: RowPlaces;
  /** Rows such as `,,` that were left out. */
  skippedRows = 0;
  private readonly reading: Reading;
  private readonly layout: Layout;
  private readonly scanner: RecordScanner;
  private readonly batch: RecordBatch;
  private readonly fastPath: boolean;
  private readonly batchRows: number[] = [];
  /** For each field of each row in the batch. */
  private readonly batchNulls: boolean[] = [];
  /** Empty lines of a one-column file, which are NULLs if a row follows them. */
  private emptyLines = 0;

  constructor(layout: Layout, firstLine: number, reading: Reading, fastPath = true) {
    this.line = firstLine;
    this.layout = layout;
    this.reading = reading;
    this.fastPath = fastPath;
    this.places = new RowPlaces(reading);
    this.scanner = new RecordScanner(layout.dialect);
    this.batch = new RecordBatch(this.scanner);
    if (!layout.header && reading.options.columns) this.makeColumns(reading.options.columns.length);
  }

  get place(): string {
    return `line ${this.line}`;
  }

  consume(bytes: Buffer, last: boolean): number {
    const { scanner } = this;
    let at = 0;
    while (at < bytes.length) {
      const isPreamble = this.line < this.layout.firstLine;
      const next = isPreamble ? afterLine(bytes, at, last) : scanner.scan(bytes, at, last);
      if (next === INCOMPLETE && (scanner.openQuote < 0 || bytes.length - scanner.openQuote <= LIMITS.fieldBytes))
        break;
      if (next < 0) throw this.quoteError(next);
      if (!isPreamble) {
        if (next - at > LIMITS.fieldBytes) this.checkFieldLengths();
        this.addRecord(bytes, next === bytes.length && last);
        this.line += scanner.innerLines;
      }
      this.line++;
      at = next;
    }
    this.readBatch();
    return at;
  }

  private addRecord(bytes: Buffer, isLast: boolean): void {
    const { scanner } = this;
    if (scanner.blank) {
      this.addBlank();
      return;
    }
    if (this.columns.length === 0) {
      this.makeColumns(scanner.count);
      if (this.layout.header) {
        this.batch.add(bytes);
        [this.header] = this.batch.take();
        return;
      }
    }
    if (scanner.count !== this.columns.length) {
      if (
        isLast &&
        scanner.count === 1 &&
        bytes[scanner.starts[0]] === END_OF_FILE_MARK &&
        scanner.ends[0] === scanner.starts[0] + 1
      )
        return;
      throw this.raggedError();
    }
    this.rows += this.emptyLines;
    this.emptyLines = 0;
    const row = this.newRow();
    if (scanner.escaped || !this.fastPath) this.setAside(bytes, row);
    else this.addFields(bytes, row);
  }

  private addBlank(): void {
    const width = this.columns.length;
    const { count } = this.scanner;
    if (width === 0) return;
    if (this.reading.options.keepEmptyRows && count === width) this.newRow();
    else if (count > 1) this.skippedRows++;
    else if (width === 1 && (this.rows > 0 || this.layout.header)) this.emptyLines++;
  }

  private newRow(): number {
    if (this.rows >= LIMITS.entries) throw this.reading.tooManyRows();
    this.places.note(this.rows, this.line);
    return this.rows++;
  }

  private addFields(bytes: Buffer, row: number): void {
    const { columns } = this;
    const { starts, ends, quoting } = this.scanner;
    for (let field = 0; field < columns.length; field++) {
      if (quoting[field] !== UNQUOTED) columns[field].set(row, bytes, starts[field] + 1, ends[field] - 1);
      else if (!isNull(bytes, starts[field], ends[field])) columns[field].set(row, bytes, starts[field], ends[field]);
    }
  }

  private setAside(bytes: Buffer, row: number): void {
    const { starts, ends, count } = this.scanner;
    this.batch.add(bytes);
    this.batchRows.push(row);
    for (let field = 0; field < count; field++) this.batchNulls.push(isNull(bytes, starts[field], ends[field]));
  }

  private readBatch(): void {
    if (this.batchRows.length === 0) return;
    const { columns, batchRows, batchNulls } = this;
    for (const [index, record] of this.batch.take().entries()) {
      for (let field = 0; field < columns.length; field++) {
        if (!batchNulls[index * columns.length + field]) columns[field].setText(batchRows[index], record[field]);
      }
    }
    batchRows.length = 0;
    batchNulls.length = 0;
  }

  private makeColumns(count: number): void {
    if (count > LIMITS.columns) throw this.reading.tooManyColumns(this.place);
    this.columns = Array.from({ length: count }, () => new SpeltColumn(this.reading));
  }

  private checkFieldLengths(): void {
    const { starts, ends, quoting, count } = this.scanner;
    for (let field = 0; field < Math.min(count, starts.length); field++) {
      const length = ends[field] - starts[field] - (quoting[field] === UNQUOTED ? 0 : 2);
      if (length > LIMITS.fieldBytes) throw this.reading.fieldTooLong(this.place);
    }
  }

  private quoteError(fault: number): FdbError {
    const place = `line ${this.line + this.scanner.innerLines}`;
    const remedy = 'If quotes in this file are ordinary text, use --no-quotes.';
    if (fault === INCOMPLETE) {
      const message = `a quote opens here and is not closed within ${mebibytes(LIMITS.fieldBytes)}, the limit for a field.`;
      return this.reading.error(place, `${message} ${remedy}`, 'LIMIT_EXCEEDED');
    }
    const message =
      fault === UNCLOSED_QUOTE
        ? 'a quote opens here and is never closed. Close it.'
        : 'a quote opens here, and the next quote is not at the end of a field. Close it, and write a quote inside quotes as "".';
    return this.reading.error(place, `${message} ${remedy}`);
  }

  private raggedError(): FdbError {
    const model = this.header
      ? 'the header has'
      : this.reading.options.columns
        ? '--columns names'
        : 'the first row has';
    const { delimiter } = this.layout.dialect;
    const mend =
      this.scanner.count > this.columns.length
        ? `Put quotes around a value that holds ${shown(delimiter)}`
        : 'Mend the row';
    const flags = this.rows === 0 ? '--delimiter, or --skip for lines above the table' : '--delimiter';
    return this.reading.error(
      this.place,
      `the row has ${counted(this.scanner.count, 'field')}, but ${model} ${this.columns.length}. ` +
        `${mend}, or if ${shown(delimiter)} is not what separates the fields, use ${flags}.`,
    );
  }
}

/** Whether a field, with any quotes that it has, is empty or `\N`. */
function isNull(bytes: Buffer, start: number, end: number): boolean {
  return end === start || (end === start + 2 && bytes[start] === 0x5c && bytes[start + 1] === 0x4e);
}

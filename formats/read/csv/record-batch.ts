import { parse } from 'csv-parse/sync';
import { LIMITS } from '../../../src/errors/limits.js';
import { type RecordScanner, WHITESPACE } from './record-scanner.js';

/** Records that are set aside for csv-parse, which is called once for many of them. */
export class RecordBatch {
  private readonly scanner: RecordScanner;
  private readonly delimiter: Buffer;
  private bytes = Buffer.allocUnsafe(1024);
  private length = 0;

  constructor(scanner: RecordScanner) {
    this.scanner = scanner;
    this.delimiter = Buffer.from(scanner.dialect.delimiter === WHITESPACE ? ' ' : scanner.dialect.delimiter);
  }

  /**
   * Adds the record just scanned, less its padding: csv-parse's own trimming would also take U+FEFF and the other
   * Unicode spaces from a value.
   */
  add(source: Buffer): void {
    const { starts, ends, count } = this.scanner;
    const most = this.length + ends[count - 1] - starts[0] + 1;
    if (most > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * most);
    for (let field = 0; field < count; field++) {
      if (field > 0) this.append(this.delimiter, 0, this.delimiter.length);
      this.append(source, starts[field], ends[field]);
    }
    this.bytes[this.length++] = 0x0a;
  }

  /** The fields of the records added since the last call. */
  take(): string[][] {
    const records = this.bytes.subarray(0, this.length);
    this.length = 0;
    return parse(records, {
      delimiter: this.delimiter,
      quote: this.scanner.dialect.quotes,
      record_delimiter: '\n',
      // A quote inside an unquoted field is text.
      relax_quotes: true,
      max_record_size: 2 * LIMITS.rowBytes,
    });
  }

  private append(source: Buffer, start: number, end: number): void {
    const { bytes } = this;
    let to = this.length;
    for (let at = start; at < end; at++) bytes[to++] = source[at];
    this.length = to;
  }
}

import { afterLine, type Dialect, INCOMPLETE, RecordScanner, UNQUOTED } from './record-scanner.js';

/** What a field looks like, as far as telling a header from data needs. */
export type Shape = 'empty' | 'text' | 'year' | 'number' | 'date';

/** A record near the start of a file, as one dialect would split it. */
export interface SampleRecord {
  readonly line: number;
  /** Empty if its quotes make no sense in this dialect. */
  readonly fields: readonly string[];
  readonly shapes: readonly Shape[];
  /** Fields that are not empty. */
  readonly filled: number;
  /** The start of the record as it stands in the file. */
  readonly text: string;
  /** Whether it starts as a comment does. It may still be the header, or data. */
  readonly marked: boolean;
  /** Whether an empty row lies just above it. */
  readonly afterGap: boolean;
}

const SAMPLE_RECORDS = 200;
const SAMPLE_FIELDS = 20_000;
const MOST_COMMENTS = 10_000;
const COMMENT_MARK = /^(?:#|%[ %]|%$|\/\/|--\s)/;

/** The first records of `bytes` that are not empty. */
export function sampleRecords(bytes: Buffer, last: boolean, firstLine: number, dialect: Dialect): SampleRecord[] {
  const scanner = new RecordScanner(dialect);
  const records: SampleRecord[] = [];
  let [at, line, comments, fieldCount] = [0, firstLine, 0, 0];
  let afterGap = false;
  while (at < bytes.length && records.length - comments < SAMPLE_RECORDS && comments < MOST_COMMENTS) {
    const end = scanner.scan(bytes, at, last);
    const lineEnd = afterLine(bytes, at, last);
    if (lineEnd === INCOMPLETE) break;
    if (end < 0 || !scanner.blank) {
      const text = bytes.toString('utf8', at, Math.min(lineEnd, at + 200)).trimEnd();
      const marked = COMMENT_MARK.test(text);
      if (end === INCOMPLETE && !marked) break;
      const fields = end < 0 ? [] : fieldsOf(scanner, bytes);
      const shapes = fields.map(shapeOf);
      records.push({ line, fields, shapes, filled: fields.filter(Boolean).length, text, marked, afterGap });
      if (marked) comments++;
      else fieldCount += fields.length;
      if (fieldCount > SAMPLE_FIELDS || (end < 0 && !marked && records.length - comments > 10)) break;
    }
    afterGap = end >= 0 && scanner.blank;
    line += end < 0 ? 1 : 1 + scanner.innerLines;
    at = end < 0 ? lineEnd : end;
  }
  return records;
}

function fieldsOf({ starts, ends, quoting, count }: RecordScanner, bytes: Buffer): string[] {
  return Array.from(starts.subarray(0, count), (start, field) =>
    quoting[field] === UNQUOTED
      ? bytes.toString('utf8', start, ends[field])
      : bytes.toString('utf8', start + 1, ends[field] - 1).replaceAll('""', '"'),
  );
}

function shapeOf(field: string): Shape {
  if (['', '\\N', 'NA', 'N/A', 'NULL'].includes(field)) return 'empty';
  if (field.length > 40) return 'text';
  if (/^(?:19|20)\d\d$/.test(field)) return 'year';
  if (/^\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?:[T ][\d:.+Z-]+)?$/.test(field)) return 'date';
  return /^(?:[-+]?(?:\d{1,3}(?:[,.' ]\d{3})+|\d*)[.,]?\d+(?:e[-+]?\d+)?|true|false)$/i.test(field) ? 'number' : 'text';
}

export function isValue(shape: Shape | undefined): boolean {
  return shape === 'year' || shape === 'number' || shape === 'date';
}

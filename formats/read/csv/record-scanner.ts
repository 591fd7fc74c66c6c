import { LIMITS } from '../../../src/errors/limits.js';
import { lineBreaksIn } from '../input/feed.js';

/** The delimiter that stands for any run of spaces and tabs. */
export const WHITESPACE = 'whitespace';

export interface Dialect {
  readonly delimiter: string;
  readonly quotes: boolean;
  readonly trim: boolean;
}

export const UNQUOTED = 0;
/** In quotes that hide nothing: the value is the bytes between them. */
export const WRAPPED = 1;
/** In quotes, with a quote, a delimiter or a line break inside. */
export const ESCAPED = 2;

/** What `scan` returns in place of a position. */
export const INCOMPLETE = -1;
export const UNCLOSED_QUOTE = -2;
export const TEXT_AFTER_QUOTE = -3;

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;

/** Finds where a record and its fields start and end. It decodes nothing, and makes no object. */
export class RecordScanner {
  readonly dialect: Dialect;
  /** Fields in the last record. Those past the limit on columns are counted, but have no bounds. */
  count = 0;
  /** Each field's bounds: with its quotes, and without the spaces that are trimmed. */
  readonly starts = new Int32Array(LIMITS.columns);
  readonly ends = new Int32Array(LIMITS.columns);
  readonly quoting = new Uint8Array(LIMITS.columns);
  /** Whether any field is ESCAPED. */
  escaped = false;
  /** Whether every field is unquoted and empty. */
  blank = false;
  /** Line breaks inside the record. After a fault, those before the quote at fault. */
  innerLines = 0;
  /** Where a quote that has not been closed yet stands, or -1. */
  openQuote = -1;
  private readonly delimiter: Buffer;
  private readonly runs: boolean;
  /** 1 for each byte that may end an unquoted field. */
  private readonly stops = new Uint8Array(256);
  /** 1 for each byte that may start or end padding. */
  private readonly padding = new Uint8Array(256);
  private hidesSomething = false;

  constructor(dialect: Dialect) {
    this.dialect = dialect;
    this.runs = dialect.delimiter === WHITESPACE;
    this.delimiter = Buffer.from(this.runs ? ' ' : dialect.delimiter);
    for (const byte of [LF, CR, this.delimiter[0], this.runs ? TAB : LF]) this.stops[byte] = 1;
    if (dialect.trim || this.runs) for (const byte of [SPACE, TAB, 0xc2, 0xa0]) this.padding[byte] = 1;
  }

  /** Scans the record at `from`, and returns where the next one starts, or why it cannot. */
  scan(bytes: Buffer, from: number, last: boolean): number {
    const { stops, padding, starts, ends, quoting } = this;
    const length = bytes.length;
    let count = 0;
    let filled = 0;
    let at = from;
    this.escaped = false;
    this.innerLines = 0;
    this.openQuote = -1;
    for (;;) {
      if (at < length && padding[bytes[at]] === 1) at = this.afterPadding(bytes, at);
      const start = at;
      let kind = UNQUOTED;
      let end = at;
      if (at < length && bytes[at] === QUOTE && this.dialect.quotes) {
        end = this.afterClosingQuote(bytes, at + 1);
        if (end < 0) {
          this.openQuote = start;
          return last ? UNCLOSED_QUOTE : INCOMPLETE;
        }
        at = this.runs ? end : this.afterPadding(bytes, end);
        if (at < length && !this.endsField(bytes, at)) {
          return last || at + this.delimiter.length < length ? TEXT_AFTER_QUOTE : INCOMPLETE;
        }
        kind = this.hidesSomething ? ESCAPED : WRAPPED;
        if (kind === ESCAPED) {
          this.escaped = true;
          this.innerLines += lineBreaksIn(bytes, start, end);
        }
      } else {
        for (; ; at++) {
          while (at < length && stops[bytes[at]] === 0) at++;
          if (at === length || this.delimiter.length === 1 || this.endsField(bytes, at)) break;
        }
        end = at > start && padding[bytes[at - 1]] === 1 ? beforePadding(bytes, start, at) : at;
      }
      if (count < starts.length) {
        starts[count] = start;
        ends[count] = end;
        quoting[count] = kind;
      }
      count++;
      filled |= end - start;
      if (this.runs) at = this.afterPadding(bytes, at);
      if (at === length || bytes[at] === LF || bytes[at] === CR) break;
      if (!this.runs) at += this.delimiter.length;
    }
    this.count = count;
    this.blank = filled === 0;
    return afterLineEnd(bytes, at, last);
  }

  private endsField(bytes: Buffer, at: number): boolean {
    if (this.stops[bytes[at]] === 0) return false;
    if (bytes[at] === LF || bytes[at] === CR) return true;
    for (let i = 1; i < this.delimiter.length; i++) if (bytes[at + i] !== this.delimiter[i]) return false;
    return true;
  }

  /** Padding is spaces, tabs and no-break spaces that are not the delimiter. */
  private afterPadding(bytes: Buffer, from: number): number {
    let at = from;
    while (at < bytes.length && this.padding[bytes[at]] === 1 && (this.runs || !this.endsField(bytes, at))) {
      if (bytes[at] <= SPACE) at++;
      else if (bytes[at] === 0xc2 && bytes[at + 1] === 0xa0) at += 2;
      else break;
    }
    return at;
  }

  private afterClosingQuote(bytes: Buffer, from: number): number {
    let hidden = 0;
    for (let at = from; at < bytes.length; at++) {
      if (bytes[at] !== QUOTE) hidden |= this.stops[bytes[at]];
      else if (at + 1 < bytes.length && bytes[at + 1] === QUOTE) {
        hidden = 1;
        at++;
      } else {
        this.hidesSomething = hidden === 1;
        return at + 1;
      }
    }
    return -1;
  }
}

function beforePadding(bytes: Buffer, start: number, end: number): number {
  let at = end;
  while (at > start) {
    if (bytes[at - 1] === SPACE || bytes[at - 1] === TAB) at--;
    else if (at - start >= 2 && bytes[at - 1] === 0xa0 && bytes[at - 2] === 0xc2) at -= 2;
    else break;
  }
  return at;
}

/** `at` is the end of `bytes` or of a line: LF, CRLF, CR, or the CRCRLF of a CSV writer in Windows' text mode. */
function afterLineEnd(bytes: Buffer, at: number, last: boolean): number {
  if (at === bytes.length) return last ? at : INCOMPLETE;
  if (bytes[at] === LF) return at + 1;
  if (at + 2 >= bytes.length && !last) return INCOMPLETE;
  if (bytes[at + 1] === LF) return at + 2;
  return bytes[at + 1] === CR && bytes[at + 2] === LF ? at + 3 : at + 1;
}

/** Where the line after the one at `from` starts, whatever quotes it holds, or INCOMPLETE. */
export function afterLine(bytes: Buffer, from: number, last: boolean): number {
  let at = from;
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return afterLineEnd(bytes, at, last);
}

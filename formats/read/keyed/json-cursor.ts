import type { FdbError } from '../../../src/errors/fdb-error.js';
import { LIMITS } from '../../../src/errors/limits.js';
import { KIND } from '../columns/spelt-column.js';
import type { Reading } from '../reading.js';
import { shown } from '../wording.js';
import { CUT_SHORT, Cursor } from './cursor.js';
import { DEEPEST_VALUE } from './keyed-rows.js';

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
const NULL = 0;

/** Python writes NaN and the infinities bare. */
const WORDS = Object.entries({
  null: NULL,
  true: KIND.boolean,
  false: KIND.boolean,
  NaN: KIND.number,
  Infinity: KIND.number,
  '-Infinity': KIND.number,
}).map(([word, kind]) => ({ word: Buffer.from(word), kind }));

/** The tokens of JSON, over bytes. `JSON.parse` would round big integers, and cannot stream. */
export class JsonCursor extends Cursor {
  line: number;
  private readonly reading: Reading;

  constructor(line: number, reading: Reading) {
    super();
    this.line = line;
    this.reading = reading;
  }

  /** Passes over white space, and returns the next byte without taking it. */
  next(): number {
    for (; ; this.at++) {
      const byte = this.peek();
      if (byte > 0x20) return byte;
      if (byte === 0x0d && this.at + 1 === this.bytes.length) throw CUT_SHORT;
      if (byte === 0x0a || (byte === 0x0d && this.bytes[this.at + 1] !== 0x0a)) this.line++;
      else if (byte !== 0x20 && byte !== 0x09 && byte !== 0x0d) return byte;
    }
  }

  /** Takes `byte` if it comes next. */
  accept(byte: number): boolean {
    if (this.next() !== byte) return false;
    this.at++;
    return true;
  }

  /** After a member of an object or array: whether another follows. Takes the comma or the closing bracket. */
  continues(close: number): boolean {
    if (this.accept(close)) return false;
    if (!this.accept(COMMA)) throw this.unexpected(`"," or "${String.fromCharCode(close)}"`);
    return true;
  }

  colon(): void {
    if (!this.accept(COLON)) throw this.unexpected('":"');
  }

  /** Takes the string that starts here. Returns its value if it has escapes, and null if its bytes are its value. */
  string(): string | null {
    const { bytes } = this;
    const start = this.at;
    if (bytes[start] !== QUOTE) throw this.unexpected('a key in double quotes');
    let escaped = false;
    let at = start + 1;
    for (; at < bytes.length && bytes[at] !== QUOTE; at++) {
      if (bytes[at] < 0x20) throw this.invalid('a string is not closed, or holds a control character');
      if (bytes[at] === BACKSLASH) {
        escaped = true;
        at++;
      }
    }
    this.take(at + 1 - start);
    return escaped ? this.unescaped(bytes.toString('utf8', start, this.at)) : null;
  }

  /** Takes the number or word that starts here, and returns its KIND, or 0 for null. */
  scalar(): number {
    const start = this.at;
    if (this.number()) return KIND.number;
    this.at = start;
    for (const { word, kind } of WORDS) {
      let length = 0;
      while (length < word.length && this.bytes[start + length] === word[length]) length++;
      if (length < word.length && start + length < this.bytes.length) continue;
      this.take(word.length);
      return kind;
    }
    throw this.unexpected('a value');
  }

  /** Takes the value that starts here, and returns it as JSON with no white space. Numbers keep their digits. */
  nested(depth = 0): string {
    const open = this.next();
    const start = this.at;
    if (open !== OPEN_ARRAY && open !== OPEN_OBJECT) {
      if (open === QUOTE) return this.quoted();
      this.scalar();
      return this.bytes.toString('latin1', start, this.at);
    }
    if (depth === DEEPEST_VALUE) throw this.reading.tooDeep(`line ${this.line}`, DEEPEST_VALUE);
    const close = open === OPEN_ARRAY ? CLOSE_ARRAY : CLOSE_OBJECT;
    const members: string[] = [];
    this.at++;
    for (let more = !this.accept(close); more; more = this.continues(close)) {
      const key = open === OPEN_OBJECT ? this.key() : '';
      members.push(key + this.nested(depth + 1));
      if (this.at - start > LIMITS.fieldBytes) throw this.reading.fieldTooLong(`line ${this.line}`);
    }
    return String.fromCharCode(open) + members.join(',') + String.fromCharCode(close);
  }

  unexpected(wanted: string): FdbError {
    const [found] = this.bytes.toString('utf8', this.at, this.at + 20).split(/[\r\n]/);
    return this.invalid(`${wanted} should come where ${shown(found)} does`);
  }

  private invalid(fault: string): FdbError {
    return this.reading.error(
      `line ${this.line}`,
      `${fault}. Mend the JSON, or if this is another format, use --format.`,
    );
  }

  private key(): string {
    this.next();
    const key = this.quoted();
    this.colon();
    return `${key}:`;
  }

  private quoted(): string {
    const start = this.at;
    const text = this.string();
    return text === null ? this.bytes.toString('utf8', start, this.at) : JSON.stringify(text);
  }

  private unescaped(token: string): string {
    let text: string;
    try {
      text = JSON.parse(token);
    } catch {
      throw this.invalid(`the string ${shown(token.slice(1, -1))} has a bad escape`);
    }
    if (/\p{Cs}/u.test(text)) throw this.invalid(`the string ${shown(text)} has half of a surrogate pair`);
    return text;
  }

  private number(): boolean {
    if (this.peek() === 0x2d) this.at++;
    if (!this.digits()) return false;
    if (this.peek() === 0x2e && !this.digits(1)) return false;
    if ((this.peek() | 0x20) !== 0x65) return true;
    this.at++;
    return this.digits(this.peek() === 0x2b || this.peek() === 0x2d ? 1 : 0);
  }

  private digits(after = 0): boolean {
    this.at += after;
    const start = this.at;
    while (this.peek() >= 0x30 && this.bytes[this.at] <= 0x39) this.at++;
    return this.at > start;
  }
}

import { isUtf8 } from 'node:buffer';
import type { FdbError } from '../../../src/errors/fdb-error.js';
import { LIMITS } from '../../../src/errors/limits.js';
import { valueText } from '../../../src/values/display.js';
import { nanosecondText } from '../columns/nanoseconds.js';
import { KIND } from '../columns/spelt-column.js';
import type { Reading } from '../reading.js';
import { Cursor } from './cursor.js';
import { DEEPEST_VALUE } from './keyed-rows.js';

const TIMESTAMP_EXTENSION = 0xff;

/**
 * The values of MessagePack, over bytes. msgpackr's objects would not do for rows: they lose the difference between
 * 1 and 1.0, the order of keys such as "2021", the key `__proto__`, a leading U+FEFF, and microseconds.
 */
export class MsgpackCursor extends Cursor {
  /** The KIND of the last value that `text` read. */
  kind = 0;
  private readonly reading: Reading;
  private readonly place: () => string;

  constructor(reading: Reading, place: () => string) {
    super();
    this.reading = reading;
    this.place = place;
  }

  /** If a map starts here, takes its header and returns its number of entries. Else -1. */
  map(): number {
    return this.header(0x80, 0x0f, 0xde, 2);
  }

  /** If a string starts here, takes it and returns where its bytes start. Else -1. */
  string(): number {
    const length = this.header(0xa0, 0x1f, 0xd9, 1);
    if (length < 0) return -1;
    const start = this.takeField(length);
    let bits = 0;
    for (let at = start; at < this.at; at++) bits |= this.bytes[at];
    if (bits >= 0x80 && !isUtf8(this.bytes.subarray(start, this.at))) throw this.invalid('a string is not UTF-8');
    return start;
  }

  /** Takes any value, and returns it as text, or null for nil. */
  text(depth = 0): string | null {
    const start = this.string();
    if (start >= 0) return this.of(KIND.string, this.bytes.toString('utf8', start, this.at));
    const entries = this.map();
    if (entries >= 0) return this.of(KIND.nested, `{${this.members(entries, true, depth)}}`);
    const items = this.header(0x90, 0x0f, 0xdc, 2);
    if (items >= 0) return this.of(KIND.nested, `[${this.members(items, false, depth)}]`);
    const marker = this.bytes[this.take(1)];
    if (marker === 0xc0) return null;
    if (marker === 0xc2 || marker === 0xc3) return this.of(KIND.boolean, String(marker === 0xc3));
    if (marker >= 0xc4 && marker <= 0xc6) {
      const from = this.takeField(this.unsigned(1 << (marker - 0xc4)));
      return this.of(KIND.binary, this.bytes.toString('hex', from, this.at));
    }
    if (marker >= 0xc7 && marker <= 0xc9) return this.extension(this.unsigned(1 << (marker - 0xc7)));
    if (marker >= 0xd4 && marker <= 0xd8) return this.extension(1 << (marker - 0xd4));
    return this.of(KIND.number, this.number(marker));
  }

  invalid(fault: string): FdbError {
    return this.reading.error(this.place(), `${fault}. The file must hold one plain MessagePack map for each row.`);
  }

  private of(kind: number, text: string): string {
    this.kind = kind;
    return text;
  }

  /** A length is in the low bits of a `fixed` marker, or after a marker from `first`, in `width` bytes or more. */
  private header(fixed: number, mask: number, first: number, width: number): number {
    const marker = this.peek();
    const isFixed = (marker & ~mask) === fixed;
    if (!isFixed && (marker < first || marker - first > 2 || width << (marker - first) > 4)) return -1;
    this.at++;
    return isFixed ? marker & mask : this.unsigned(width << (marker - first));
  }

  private unsigned(width: number): number {
    return this.bytes.readUIntBE(this.take(width), width);
  }

  private takeField(length: number): number {
    if (length > LIMITS.fieldBytes) throw this.reading.fieldTooLong(this.place());
    return this.take(length);
  }

  private number(marker: number): string {
    const { bytes } = this;
    if (marker < 0x80 || marker >= 0xe0) return String((marker << 24) >> 24);
    if (marker === 0xca) return valueText(bytes.readFloatBE(this.take(4)), 'real');
    if (marker === 0xcb) return valueText(bytes.readDoubleBE(this.take(8)), 'real');
    if (marker === 0xcf) return String(bytes.readBigUInt64BE(this.take(8)));
    if (marker === 0xd3) return String(bytes.readBigInt64BE(this.take(8)));
    if (marker === 0xc1) throw this.invalid('a byte is not MessagePack');
    const width = 1 << (marker & 3);
    return String(marker < 0xd0 ? this.unsigned(width) : bytes.readIntBE(this.take(width), width));
  }

  private extension(length: number): string {
    const { bytes } = this;
    const type = bytes[this.take(1)];
    if (type !== TIMESTAMP_EXTENSION || ![4, 8, 12].includes(length))
      throw this.invalid(`a value has extension type ${type}`);
    const at = this.take(length);
    const nanos = length === 4 ? 0 : length === 8 ? bytes.readUInt32BE(at) >>> 2 : bytes.readUInt32BE(at);
    const seconds =
      length === 12
        ? bytes.readBigInt64BE(at + 4)
        : length === 8
          ? BigInt.asUintN(34, bytes.readBigUInt64BE(at))
          : BigInt(bytes.readUInt32BE(at));
    return this.of(KIND.timestamp, nanosecondText(seconds * 1_000_000_000n + BigInt(nanos)));
  }

  private key(): string {
    const marker = this.peek();
    const nested = (marker & 0xe0) === 0x80 || (marker >= 0xdc && marker <= 0xdf);
    if (nested) throw this.invalid('a key is an array or a map');
    return `${JSON.stringify(this.text() ?? 'null')}:`;
  }

  private members(count: number, keyed: boolean, depth: number): string {
    if (depth === DEEPEST_VALUE) throw this.reading.tooDeep(this.place(), DEEPEST_VALUE);
    const start = this.at;
    const members: string[] = [];
    while (members.length < count) {
      const key = keyed ? this.key() : '';
      const text = this.text(depth + 1);
      const bare =
        text === null ||
        this.kind === KIND.nested ||
        this.kind === KIND.boolean ||
        (this.kind === KIND.number && /\d/.test(text));
      members.push(key + (bare ? text : JSON.stringify(text)));
      if (this.at - start + members.length > LIMITS.fieldBytes) throw this.reading.fieldTooLong(this.place());
    }
    return members.join(',');
  }
}

/** Copies move whole words, so they may touch this many bytes past their end. */
const OVERRUN = 7;

/** A stretch of memory that grows on request. `bytes` and `words` are replaced when it does. */
export class Block {
  bytes: Buffer = Buffer.alloc(0);
  words: DataView = new DataView(this.bytes.buffer);
  /** How many bytes may be used. */
  capacity = -OVERRUN;

  /** Makes room for `length` bytes in all, and keeps those that it holds. */
  reserve(length: number): void {
    if (length <= this.capacity) return;
    const grown = Buffer.allocUnsafeSlow(Math.max(length + OVERRUN, 2 * this.bytes.length, 4096));
    this.bytes.copy(grown);
    this.bytes = grown;
    this.words = new DataView(grown.buffer, grown.byteOffset, grown.length);
    this.capacity = grown.length - OVERRUN;
  }

  /** Puts text as UTF-8, or bytes, at `at`. Returns where they end. */
  put(at: number, content: string | Uint8Array): number {
    if (typeof content !== 'string') {
      this.reserve(at + content.length);
      this.bytes.set(content, at);
      return at + content.length;
    }
    if (content.length <= SHORT_TEXT) {
      this.reserve(at + content.length);
      if (putAscii(this.bytes, at, content)) return at + content.length;
    }
    this.reserve(at + Buffer.byteLength(content));
    return at + this.bytes.write(content, at);
  }
}

/** Up to this length a loop beats the call into Node's encoder. */
const SHORT_TEXT = 48;

function putAscii(bytes: Buffer, at: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0x7f) return false;
    bytes[at + i] = unit;
  }
  return true;
}

/** Copies between blocks. For a few dozen bytes it is much quicker than a native call, but it overruns. */
export function copyWords(source: DataView, from: number, target: DataView, to: number, length: number): void {
  for (let i = 0; i < length; i += 8) {
    // A double is the widest word that JavaScript moves cheaply. It keeps its bits unless they spell a NaN.
    const word = source.getFloat64(from + i, true);
    if (Number.isNaN(word)) target.setBigInt64(to + i, source.getBigInt64(from + i));
    else target.setFloat64(to + i, word, true);
  }
}

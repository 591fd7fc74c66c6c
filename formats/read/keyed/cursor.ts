/** Thrown when the bytes at hand end inside a row. The row is read again once more have come. */
export const CUT_SHORT = Symbol('cut short');

/** A position in the bytes at hand. */
export class Cursor {
  bytes: Buffer = Buffer.alloc(0);
  at = 0;

  start(bytes: Buffer): void {
    this.bytes = bytes;
    this.at = 0;
  }

  peek(): number {
    if (this.at >= this.bytes.length) throw CUT_SHORT;
    return this.bytes[this.at];
  }

  /** Passes over `length` bytes, and returns where they start. */
  take(length: number): number {
    if (this.at + length > this.bytes.length) throw CUT_SHORT;
    this.at += length;
    return this.at - length;
  }
}

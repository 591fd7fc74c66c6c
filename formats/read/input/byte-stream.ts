/** A stream of bytes that can be looked at before it is used. */
export class ByteStream {
  /** True once `peek` has returned all that is left. */
  ended = false;
  private readonly chunks: AsyncIterator<Buffer>;
  private ahead: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterable<Buffer>) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  /** The next bytes, left in the stream: at least `length` of them, unless the stream ends first. */
  async peek(length: number): Promise<Buffer> {
    const parts = this.ahead.length > 0 ? [this.ahead] : [];
    for (let held = this.ahead.length; held < length && !this.ended; ) {
      const next = await this.chunks.next();
      if (next.done) this.ended = true;
      else held += parts[parts.push(next.value) - 1].length;
    }
    this.ahead = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    return this.ahead;
  }

  /** Drops bytes that `peek` has returned. */
  skip(length: number): void {
    this.ahead = this.ahead.subarray(length);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (let chunk = await this.peek(1); chunk.length > 0; chunk = await this.peek(1)) {
      this.skip(chunk.length);
      yield chunk;
    }
  }
}

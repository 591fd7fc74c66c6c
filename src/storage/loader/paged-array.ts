import { lowerBound } from '../../factorisation/indexes.js';

/**
 * An array that is unpacked run by run, as its parts are asked for. Its memory is reserved whole, but the system
 * supplies only the pages that are written.
 */
export class PagedArray {
  #array: Int32Array | undefined;
  readonly #unpacked: Uint8Array;
  #whole = false;

  constructor(
    /** The position at which each run starts, and then the length. */
    private readonly starts: Int32Array,
    private readonly allocate: () => Int32Array,
    private readonly unpack: (run: number, into: Int32Array) => void,
    /** Told of bytes before they are used. */
    private readonly claim: (bytes: number) => void,
  ) {
    this.#unpacked = new Uint8Array(starts.length - 1);
  }

  get isWhole(): boolean {
    return this.#whole || !this.#unpacked.includes(0);
  }

  whole(): Int32Array {
    if (this.#whole && this.#array !== undefined) return this.#array;
    const array = this.runs(0, this.#unpacked.length);
    this.#whole = true;
    return array;
  }

  /** The array, of which at least the positions from `from` up to `to` are filled in. */
  covering(from: number, to: number): Int32Array {
    const runs = this.#unpacked.length;
    return this.runs(lowerBound(this.starts, 0, runs + 1, from + 1) - 1, lowerBound(this.starts, 0, runs, to));
  }

  /** The array, of which at least these runs are filled in. */
  runs(first: number, end: number): Int32Array {
    let missing = 0;
    for (let run = first; run < end; run++)
      if (this.#unpacked[run] === 0) missing += this.starts[run + 1] - this.starts[run];
    if (missing > 0) this.claim(4 * missing);
    this.#array ??= this.allocate();
    for (let run = first; run < end; run++) {
      if (this.#unpacked[run] === 1) continue;
      this.unpack(run, this.#array);
      this.#unpacked[run] = 1;
    }
    return this.#array;
  }
}

import { bigintDictionary, type EncodedColumn } from '../../../src/values/dictionary.js';
import { encodeNumbers } from '../../../src/values/encode.js';
import type { ColumnType } from '../../../src/values/value.js';

/** Values of any type but text, in typed arrays. An entry that is never set is NULL. */
export class NumberList {
  readonly numbers: Float64Array;
  private readonly nulls: Uint8Array;
  /** The integers that a double does not hold, and zeros elsewhere. */
  private wide: BigInt64Array | null = null;

  constructor(length: number) {
    this.numbers = new Float64Array(length);
    this.nulls = new Uint8Array(length).fill(1);
  }

  /** A bigint must fit in 64 bits, and not be a safe integer. */
  set(index: number, value: number | bigint): void {
    this.nulls[index] = 0;
    this.numbers[index] = Number(value);
    if (typeof value === 'number') return;
    this.wide ??= new BigInt64Array(this.numbers.length);
    this.wide[index] = value;
  }

  encode(type: ColumnType): EncodedColumn {
    const { numbers, nulls, wide } = this;
    if (wide === null || type === 'real') return encodeNumbers(type, numbers, nulls);
    for (let i = 0; i < wide.length; i++) if (wide[i] === 0n) wide[i] = BigInt(numbers[i]);
    const sorted = new BigInt64Array(wide.length);
    let filled = 0;
    for (let i = 0; i < wide.length; i++) if (nulls[i] === 0) sorted[filled++] = wide[i];
    sorted.subarray(0, filled).sort();
    let size = 0;
    for (let i = 0; i < filled; i++) if (size === 0 || sorted[i] !== sorted[size - 1]) sorted[size++] = sorted[i];
    const codes = new Int32Array(wide.length);
    for (let i = 0; i < wide.length; i++) codes[i] = nulls[i] === 0 ? positionOf(sorted, size, wide[i]) : size;
    return { dictionary: bigintDictionary(type, Array.from(sorted.subarray(0, size))), codes };
  }
}

function positionOf(sorted: BigInt64Array, size: number, value: bigint): number {
  let low = 0;
  for (let high = size - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

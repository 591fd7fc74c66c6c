/**
 * Integers from 0 to 2^31 - 1, in blocks of 128. A block is one byte, then bits from the highest down, padded to a byte.
 *
 *     bits 0 to 4   k
 *     bit 5 clear   each number takes k bits
 *     bit 5 set     a number of n <= k bits is a one and then k bits; a longer one is n - k zeros and then its n bits
 *     bit 6 set     the numbers are zigzagged differences, modulo 2^31, from the integer before (at first, from 0)
 *
 * The second code suits the gaps within unions, which are mostly small and now and then huge.
 */
import { asBytes, demand } from './malformed.js';

/** The most integers that one byte can stand for. */
export const BLOCK = 128;
const SKEWED = 32;
const DIFFERENCES = 64;
const LOW_31 = 0x7fffffff;
const LONGEST_BLOCK = 1 + 8 * BLOCK;

const differences = new Int32Array(BLOCK);
const histogram = new Int32Array(32);
let scratch = new Uint8Array(0);
let view = new DataView(scratch.buffer);

function reserve(bytes: number): void {
  if (scratch.length >= bytes) return;
  view = new DataView(new ArrayBuffer(Math.max(bytes, 2 ** 16)));
  scratch = new Uint8Array(view.buffer);
}

export function packIntegers(integers: Int32Array): Buffer {
  reserve(Math.ceil(integers.length / BLOCK) * LONGEST_BLOCK);
  let at = 0;
  for (let from = 0; from < integers.length; from += BLOCK) {
    const to = Math.min(from + BLOCK, integers.length);
    fillDifferences(integers, from, to);
    const plain = cheapestCode(integers, from, to);
    const relative = cheapestCode(differences, 0, to - from);
    if (relative >> 8 < plain >> 8) at = writeBlock(at, (relative & 255) | DIFFERENCES, differences, 0, to - from);
    else at = writeBlock(at, plain & 255, integers, from, to);
  }
  return Buffer.from(scratch.subarray(0, at));
}

function fillDifferences(integers: Int32Array, from: number, to: number): void {
  let previous = from === 0 ? 0 : integers[from - 1];
  for (let i = from; i < to; i++) {
    const difference = ((integers[i] - previous) << 1) >> 1;
    differences[i - from] = (difference << 1) ^ (difference >> 31);
    previous = integers[i];
  }
}

/** The cost in bits, times 256, plus the block's first byte. */
function cheapestCode(numbers: Int32Array, from: number, to: number): number {
  let all = 0;
  for (let i = from; i < to; i++) {
    all |= numbers[i];
    histogram[32 - Math.clz32(numbers[i])]++;
  }
  const count = to - from;
  const width = 32 - Math.clz32(all);
  let cheapest = ((count * width) << 8) | width;
  let longer = 0;
  let longerBits = 0;
  for (let k = width - 1; k >= 0; k--) {
    longer += histogram[k + 1];
    longerBits += histogram[k + 1] * (k + 1);
    histogram[k + 1] = 0;
    // A fixed width unpacks faster, so this code has to save half a bit on each number.
    const bits = (count - longer) * (k + 1) + 2 * longerBits - k * longer + (count >> 1);
    cheapest = Math.min(cheapest, (bits << 8) | SKEWED | k);
  }
  histogram[0] = 0;
  return cheapest;
}

function writeBlock(start: number, code: number, numbers: Int32Array, from: number, to: number): number {
  const bytes = scratch;
  const k = code & 31;
  let at = start;
  let held = 0;
  let heldBits = 0;
  bytes[at++] = code;
  for (let i = from; i < to; i++) {
    let number = numbers[i];
    let length = k;
    if (code & SKEWED) {
      const bits = 32 - Math.clz32(number);
      if (bits <= k) number |= 1 << k;
      length = bits <= k ? k + 1 : 2 * bits - k;
    }
    while (length > 24) {
      length -= 8;
      held = (held << 8) | (length < 32 ? (number >>> length) & 255 : 0);
      bytes[at++] = held >>> heldBits;
    }
    held = (held << length) | (number & ((1 << length) - 1));
    for (heldBits += length; heldBits >= 8; heldBits -= 8) bytes[at++] = held >>> (heldBits - 8);
  }
  if (heldBits > 0) bytes[at++] = held << (8 - heldBits);
  return at;
}

/** Exactly `count` integers. They go into `into`, if it is given, which must be of that length. */
export function unpackIntegers(packed: unknown, count: number, into?: Int32Array): Int32Array {
  const bytes = asBytes(packed, 'an array of integers');
  demand(count >= 0 && count <= BLOCK * bytes.length && bytes.length < 2 ** 27, 'an array has the wrong length');
  const integers = into ?? new Int32Array(count);
  // The copy has room after it, so that a block can be read before its end is checked.
  reserve(bytes.length + LONGEST_BLOCK + 8);
  scratch.set(bytes);
  let at = 0;
  for (let from = 0; from < count; from += BLOCK) {
    const to = Math.min(from + BLOCK, count);
    const code = scratch[at++];
    const end = (code & SKEWED ? readSkewed : readFixed)(view, 8 * at, code & 31, integers, from, to);
    at = (end + 7) >>> 3;
    demand(at <= bytes.length && code < 128, 'an array has a broken block');
    if (code & DIFFERENCES) addUp(integers, from, to);
  }
  demand(at === bytes.length, 'an array has bytes left over');
  return integers;
}

function readFixed(bits: DataView, start: number, k: number, into: Int32Array, from: number, to: number): number {
  let at = start;
  if (k === 0) into.fill(0, from, to);
  else if (k <= 25)
    for (let i = from; i < to; i++, at += k) into[i] = (bits.getInt32(at >>> 3) << (at & 7)) >>> (32 - k);
  else for (let i = from; i < to; i++, at += k) into[i] = next32(bits, at) >>> (32 - k);
  return at;
}

function readSkewed(bits: DataView, start: number, k: number, into: Int32Array, from: number, to: number): number {
  let at = start;
  for (let i = from; i < to; i++) {
    // At least 25 bits of this word are good, which is enough for nearly every number.
    const word = bits.getInt32(at >>> 3) << (at & 7);
    const short = word >>> 31;
    const length = 2 * Math.clz32(word) + k + short;
    if (length <= 25) {
      into[i] = (word >>> (32 - length)) ^ (short << k);
      at += length;
    } else {
      const zeros = Math.clz32(next32(bits, at));
      demand(zeros + k <= 31, 'an integer is too long');
      at += zeros + short;
      into[i] = next32(bits, at) >>> (32 - zeros - k);
      at += zeros + k;
    }
  }
  return at;
}

function next32(bits: DataView, at: number): number {
  return (bits.getInt32(at >>> 3) << (at & 7)) | (bits.getUint8((at >>> 3) + 4) >>> (8 - (at & 7)));
}

function addUp(integers: Int32Array, from: number, to: number): void {
  let previous = from === 0 ? 0 : integers[from - 1];
  for (let i = from; i < to; i++) {
    previous = (previous + ((integers[i] >>> 1) ^ -(integers[i] & 1))) & LOW_31;
    integers[i] = previous;
  }
}

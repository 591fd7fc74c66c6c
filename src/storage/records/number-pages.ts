/**
 * A page of a dictionary of numbers is one of:
 *
 *     [count, first, step, divisor, gaps]   each value is an integer over `divisor`. The first integer is `first`, and each
 *                                           other is `step` times one more than its gap above the one before
 *     [count, doubles]                      big-endian doubles, transposed and deflated
 *
 * A page of integers of any size is [count, first, width, gaps]: the first in decimal, then the distance of each other
 * from the one before, in `width` big-endian bytes, transposed and deflated.
 */
import { deflate, inflate, transpose } from './deflated.js';
import { asCount, asText, demand } from './malformed.js';
import { packIntegers, unpackIntegers } from './packed-integers.js';

const GREATEST_DIVISOR = 1e9;
/** A row count over the deepest f-tree, with the most entries at each node, has fewer bytes. */
const WIDEST_INTEGER = 2 ** 14;

export function packNumberPage(numbers: Float64Array): unknown[] {
  const divisor = divisorOf(numbers);
  const steps = divisor === null ? null : packSteps(numbers, divisor);
  if (steps !== null) return steps;
  const doubles = new DataView(new ArrayBuffer(8 * numbers.length));
  for (let i = 0; i < numbers.length; i++) doubles.setFloat64(8 * i, numbers[i]);
  return [numbers.length, deflate(transpose(new Uint8Array(doubles.buffer), numbers.length))];
}

/** A power of ten that may make every number whole. */
function divisorOf(numbers: Float64Array): number | null {
  let divisor = 1;
  for (let i = 0; i < numbers.length; i++) {
    while (Math.round(numbers[i] * divisor) / divisor !== numbers[i]) {
      divisor *= 10;
      if (divisor > GREATEST_DIVISOR) return null;
    }
  }
  return divisor;
}

/** Null unless the page gives back exactly these numbers. */
function packSteps(numbers: Float64Array, divisor: number): unknown[] | null {
  const first = Math.round(numbers[0] * divisor);
  const span = Math.round(numbers[numbers.length - 1] * divisor) - first;
  if (span < 0 || ![first, span, first + span].every(Number.isSafeInteger)) return null;
  let step = span || 1;
  for (let i = 1; i < numbers.length && step > 1; i++)
    step = commonDivisor(step, Math.round(numbers[i] * divisor) - first);
  const gaps = new Int32Array(numbers.length - 1);
  for (let i = 0, integer = first; i < gaps.length; i++) {
    gaps[i] = (Math.round(numbers[i + 1] * divisor) - integer) / step - 1;
    integer += (gaps[i] + 1) * step;
    if (gaps[i] < 0 || integer / divisor !== numbers[i + 1]) return null;
  }
  return first / divisor === numbers[0] ? [numbers.length, first, step, divisor, packIntegers(gaps)] : null;
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** With `whole`, anything but safe integers is refused. */
export function unpackNumberPage(page: readonly unknown[], whole: boolean, numbers: Float64Array): void {
  if (page.length === 2) {
    const doubles = transpose(inflate(page[1], 8 * numbers.length), 8);
    const view = new DataView(doubles.buffer, doubles.byteOffset, doubles.length);
    for (let i = 0; i < numbers.length; i++) numbers[i] = view.getFloat64(8 * i);
    demand(!whole || numbers.every(Number.isSafeInteger), 'a page of integers holds other numbers');
    return;
  }
  demand(Number.isSafeInteger(page[1]), 'the first number of a page is not an integer');
  let integer = page[1] as number;
  const step = asCount(page[2], Number.MAX_SAFE_INTEGER, 'the step of a page');
  const divisor = asCount(page[3], whole ? 1 : GREATEST_DIVISOR, 'the divisor of a page');
  const gaps = unpackIntegers(page[4], numbers.length - 1);
  numbers[0] = integer / divisor;
  for (let i = 0; i < gaps.length; i++) {
    integer += (gaps[i] + 1) * step;
    numbers[i + 1] = integer / divisor;
  }
  demand(step > 0 && divisor > 0 && Number.isSafeInteger(integer), 'a page of numbers is out of range');
}

export function packBigintPage(bigints: readonly bigint[]): unknown[] {
  const gaps = bigints.slice(1).map((bigint, before) => (bigint - bigints[before]).toString(16));
  const width = Math.ceil(gaps.reduce((digits, gap) => Math.max(digits, gap.length), 1) / 2);
  const bytes = Buffer.from(gaps.map((gap) => gap.padStart(2 * width, '0')).join(''), 'hex');
  return [bigints.length, bigints[0].toString(), width, deflate(transpose(bytes, gaps.length))];
}

/** Appends `count` integers to `bigints`. `claim` is told their size in bytes before they are made. */
export function unpackBigintPage(
  page: readonly unknown[],
  count: number,
  bigints: bigint[],
  claim: (bytes: number) => void,
): void {
  const first = asText(page[1], 'the first integer of a page');
  demand(first.length <= 3 * WIDEST_INTEGER && /^-?\d+$/.test(first), 'the first integer of a page is not one');
  const width = asCount(page[2], WIDEST_INTEGER, 'the width of a page');
  demand(width > 0, 'the width of a page is out of range');
  claim(count * (24 + Math.max(width, first.length >> 1)));
  const gaps = transpose(inflate(page[3], width * (count - 1)), width);
  let bigint = BigInt(first);
  bigints.push(bigint);
  for (let at = 0; at < gaps.length; at += width) {
    bigint += BigInt(`0x${gaps.toString('hex', at, at + width)}`);
    bigints.push(bigint);
  }
}

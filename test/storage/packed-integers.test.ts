import { expect, test } from 'vitest';
import { Malformed } from '../../src/storage/records/malformed.js';
import { packIntegers, unpackIntegers } from '../../src/storage/records/packed-integers.js';
import { random } from '../support/model.js';

const GREATEST = 2 ** 31 - 1;

test('integers of every width and spread come back', () => {
  const rng = random(1);
  for (let width = 0; width <= 31; width++) {
    const spreads = [
      () => rng.below(2 ** width),
      () => rng.below(2 ** rng.below(width + 1)),
      () => (rng() < 0.03 ? GREATEST - rng.below(9) : rng.below(2 ** width)),
      (_, i) => (GREATEST - 100 + i * 2 ** width) % 2 ** 31,
      (_, i) => GREATEST - 3 * i,
    ];
    for (const spread of spreads) {
      const integers = Int32Array.from({ length: rng.pick([0, 1, 127, 128, 129, 400]) }, spread);
      expect(unpackIntegers(packIntegers(integers), integers.length).join()).toBe(integers.join());
    }
  }
});

test('the bytes are those of the format', () => {
  const hex = (integers) => packIntegers(Int32Array.from(integers)).toString('hex');
  expect(hex([1, 2, 3, 0])).toBe('026c');
  expect(hex(Array(200).fill(0))).toBe('0000');
  // Seven ones, then seven zeros and the seven bits of 100.
  expect(hex([0, 0, 0, 0, 0, 0, 0, 100])).toBe('20fe0320');
  // Differences of 1, which zigzag to 2.
  expect(hex([1, 2, 3, 4, 5, 6, 7, 8])).toBe('42aaaa');
});

test.each([
  ['too few bytes', '08ff', 2],
  ['too many bytes', '08ffff', 1],
  ['more integers than the bytes can hold', '00', 129],
  ['an endless integer', '200000000000000000', 1],
  ['an unknown code', '80', 1],
])('%s is refused', (_, hex, count) => {
  expect(() => unpackIntegers(Buffer.from(hex, 'hex'), count)).toThrow(Malformed);
});

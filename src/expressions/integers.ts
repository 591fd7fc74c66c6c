/** Exact arithmetic on the engine's integers: in doubles while the result is safe, else in bigint. */
import { FdbError } from '../errors/fdb-error.js';
import { LIMITS } from '../errors/limits.js';
import { toInteger } from '../values/value.js';

export type Integer = number | bigint;

export function addIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return toInteger(BigInt(a) + BigInt(b));
}

export function subtractIntegers(a: Integer, b: Integer): Integer {
  return addIntegers(a, -b);
}

export function multiplyIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a * b)) return a * b + 0;
  const product = BigInt(a) * BigInt(b);
  if (product >= TOO_LARGE || product <= TOO_SMALL) throw tooManyBits();
  return toInteger(product);
}

/** Rounds towards zero. Null when dividing by zero. */
export function divideIntegers(a: Integer, b: Integer): Integer | null {
  if (b === 0) return null;
  if (typeof a === 'number' && typeof b === 'number') return (a - (a % b)) / b + 0;
  return toInteger(BigInt(a) / BigInt(b));
}

/** Has the sign of `a`. Null when dividing by zero. */
export function integerRemainder(a: Integer, b: Integer): Integer | null {
  if (b === 0) return null;
  if (typeof a === 'number' && typeof b === 'number') return (a % b) + 0;
  return toInteger(BigInt(a) % BigInt(b));
}

/** Rounds towards minus infinity. `divisor` is positive. */
export function floorDivide(value: bigint, divisor: bigint): bigint {
  return value / divisor - (value % divisor < 0n ? 1n : 0n);
}

/** Rounds halves away from zero. `divisor` is positive. */
export function roundDivide(value: bigint, divisor: bigint): bigint {
  return (2n * value + (value < 0n ? -divisor : divisor)) / (2n * divisor);
}

export function powerOfTen(exponent: number): bigint {
  if (exponent * Math.log2(10) > LIMITS.integerBits) throw tooManyBits();
  return 10n ** BigInt(exponent);
}

export function tooManyBits(): FdbError {
  return new FdbError(
    'LIMIT_EXCEEDED',
    `An integer would pass the limit of ${LIMITS.integerBits.toLocaleString('en')} bits. Cast it to a real.`,
  );
}

const TOO_LARGE = 1n << BigInt(LIMITS.integerBits);
const TOO_SMALL = -TOO_LARGE;

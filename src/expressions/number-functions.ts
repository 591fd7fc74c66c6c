import { LIMITS } from '../errors/limits.js';
import { toInteger } from '../values/value.js';
import {
  divideIntegers,
  type Integer,
  integerRemainder,
  multiplyIntegers,
  powerOfTen,
  roundDivide,
  tooManyBits,
} from './integers.js';
import { badValue, type FunctionFamily, type Overload, overload } from './overload.js';

/** Adding zero turns -0, which is not one of the engine's values, into 0. */
const ofReal = (apply: (value: number) => number): Overload => overload(['real'], 'real', (value) => apply(value) + 0);
const ofReals = (apply: (a: number, b: number) => number): Overload =>
  overload(['real', 'real'], 'real', (a, b) => apply(a, b) + 0);
const ofIntegers = (apply: (a: Integer, b: Integer) => Integer | null): Overload =>
  overload(['integer', 'integer'], 'integer', apply);
const ofBigints = (apply: (a: bigint, b: bigint) => bigint): Overload =>
  ofIntegers((a, b) => toInteger(apply(BigInt(a), BigInt(b))));

function restricted(name: string, undefinedAt: (value: number) => boolean, apply: (value: number) => number) {
  return (value: number): number =>
    undefinedAt(value)
      ? badValue(`${name} is not defined for ${value}. Leave such values out with CASE.`)
      : apply(value);
}

const notPositive = (value: number): boolean => value <= 0;
const infinite = (value: number): boolean => Math.abs(value) === Infinity;
const beyondOne = (value: number): boolean => Math.abs(value) > 1;
const log10 = restricted('The logarithm', notPositive, Math.log10);
const logOfBase = restricted('The base of a logarithm', (base) => base <= 0 || base === 1, Math.log10);
const sign = (value: Integer): number => Number(value > 0) - Number(value < 0);
const magnitude = (value: Integer): Integer => (value < 0 ? -value : value);

/** `round` or `trunc`, to a number of decimal places that may be negative. */
function rounding(whole: (value: number) => number, divide: (value: bigint, unit: bigint) => bigint): Overload[] {
  const roundInteger = (value: Integer, places: Integer): Integer => {
    if (places >= 0) return value;
    if (-places > String(value).length) return 0;
    const unit = powerOfTen(-Number(places));
    return toInteger(divide(BigInt(value), unit) * unit);
  };
  const roundReal = (value: number, places: Integer): number => {
    const unit = Number(`1e${magnitude(places)}`);
    const rounded = places < 0 ? whole(value / unit) * unit : whole(value * unit) / unit;
    if (Number.isFinite(rounded)) return rounded + 0;
    return places < 0 ? 0 : value;
  };
  return [
    overload(['integer'], 'integer', (value) => value),
    ofReal(whole),
    ofIntegers(roundInteger),
    overload(['real', 'integer'], 'real', roundReal),
  ];
}

function greatestCommonDivisor(a: Integer, b: Integer): Integer {
  let [larger, smaller] = [a, b];
  while (smaller !== 0) [larger, smaller] = [smaller, integerRemainder(larger, smaller) ?? 0];
  return magnitude(larger);
}

function shiftLeft(value: bigint, bits: bigint): bigint {
  if (bits < 0n) badValue(`Cannot shift left by ${bits} bits. Use >> to shift right.`);
  if (bits + BigInt(value.toString(2).length) > LIMITS.integerBits) throw tooManyBits();
  return value << bits;
}

function decimalText(digits: Integer, scale: Integer): string {
  const text = String(magnitude(digits)).padStart(Number(scale) + 1, '0');
  const point = text.length - Number(scale);
  return `${digits < 0 ? '-' : ''}${text.slice(0, point)}${scale > 0 ? '.' : ''}${text.slice(point)}`;
}

export const NUMBER_FUNCTIONS: FunctionFamily = {
  '/': [ofReals((a, b) => a / b)],
  '//': [ofIntegers(divideIntegers), overload(['real', 'real'], 'real', (a, b) => (b === 0 ? null : a / b + 0))],
  '%': [ofIntegers(integerRemainder), ofReals((a, b) => a % b)],
  '&': [ofBigints((a, b) => a & b)],
  '|': [ofBigints((a, b) => a | b)],
  xor: [ofBigints((a, b) => a ^ b)],
  '<<': [ofBigints(shiftLeft)],
  '>>': [ofBigints((value, bits) => (bits < 0n ? 0n : value >> bits))],
  abs: [overload(['integer'], 'integer', magnitude), ofReal(Math.abs)],
  sign: [overload(['integer'], 'integer', sign), overload(['real'], 'integer', sign)],
  round: rounding((value) => Math.sign(value) * Math.round(Math.abs(value)), roundDivide),
  trunc: rounding(Math.trunc, (value, unit) => value / unit),
  floor: [ofReal(Math.floor)],
  ceil: [ofReal(Math.ceil)],
  // JavaScript alone makes 1 ** Infinity and 1 ** NaN not a number.
  power: [ofReals((base, exponent) => (base === 1 || (base === -1 && infinite(exponent)) ? 1 : base ** exponent))],
  sqrt: [ofReal(restricted('The square root', (value) => value < 0, Math.sqrt))],
  cbrt: [ofReal(Math.cbrt)],
  exp: [ofReal(Math.exp)],
  ln: [ofReal(restricted('The logarithm', notPositive, Math.log))],
  log: [ofReal(log10), ofReals((base, value) => log10(value) / logOfBase(base))],
  log10: [ofReal(log10)],
  log2: [ofReal(restricted('The logarithm', notPositive, Math.log2))],
  pi: [overload([], 'real', () => Math.PI)],
  degrees: [ofReal((radians) => radians * (180 / Math.PI))],
  radians: [ofReal((degrees) => degrees * (Math.PI / 180))],
  sin: [ofReal(restricted('sin', infinite, Math.sin))],
  cos: [ofReal(restricted('cos', infinite, Math.cos))],
  tan: [ofReal(restricted('tan', infinite, Math.tan))],
  asin: [ofReal(restricted('asin', beyondOne, Math.asin))],
  acos: [ofReal(restricted('acos', beyondOne, Math.acos))],
  atan: [ofReal(Math.atan)],
  atan2: [ofReals(Math.atan2)],
  gcd: [ofIntegers(greatestCommonDivisor)],
  lcm: [ofIntegers((a, b) => magnitude(multiplyIntegers(divideIntegers(a, greatestCommonDivisor(a, b)) ?? 0, b)))],
  isnan: [overload(['real'], 'boolean', Number.isNaN)],
  isinf: [overload(['real'], 'boolean', infinite)],
  isfinite: [overload(['real'], 'boolean', Number.isFinite)],
  'decimal text': [overload(['integer', 'integer'], 'text', decimalText)],
};

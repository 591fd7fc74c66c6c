import { fits64Bits, toInteger } from '../../../src/values/value.js';

/** The character between a number's whole part and its fraction. */
export type DecimalMark = '.' | ',';

const PLAIN = /^[-+]?(?:(\d+)(?:\.(\d*))?|\.(\d+))(?:[eE]([-+]?\d+))?$/;
const NOT_FINITE = /^([-+]?)(?:(nan)|inf(?:inity)?)$/i;
const SPACES = " \u00a0\u2009\u202f'’";
const MARKED: Record<DecimalMark, RegExp> = {
  // The second way of grouping is the Indian one: 12,34,567.
  '.': new RegExp(
    `^([-+−]?)([1-9]\\d{0,2}([,${SPACES}])\\d{3}(?:\\3\\d{3})*|[1-9]\\d?(?:,\\d\\d)+,\\d{3}|\\d*)(?:\\.(\\d+))?([eE][-+]?\\d+)?$`,
  ),
  ',': new RegExp(`^([-+−]?)([1-9]\\d{0,2}([.${SPACES}])\\d{3}(?:\\3\\d{3})*|\\d*)(?:,(\\d+))?([eE][-+]?\\d+)?$`),
};
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/**
 * The commonest numbers, read straight from bytes: at most 15 digits, with perhaps a minus and a point, and no
 * leading zero. NaN for anything else. Both sides of the division are exact, so its result is correctly rounded.
 */
export function shortNumber(bytes: Buffer, start: number, end: number): number {
  const from = bytes[start] === 0x2d ? start + 1 : start;
  if (from >= end || end - from > 15) return Number.NaN;
  if (bytes[from] === 0x30 && from + 1 < end && bytes[from + 1] !== 0x2e) return Number.NaN;
  let digits = 0;
  let point = -1;
  for (let at = from; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === 0x2e && point < 0 && at > from && at + 1 < end) point = at;
    else return Number.NaN;
  }
  const value = point < 0 ? digits : digits / POWERS_OF_TEN[end - point - 1];
  return from > start ? 0 - value : value;
}

/** The number as a program would write it, with no thousands marks and with a point. Null if it is not one. */
export function plainNumber(text: string, mark: DecimalMark): string | null {
  if ((mark === '.' && PLAIN.test(text)) || NOT_FINITE.test(text)) return text;
  const parts = MARKED[mark].exec(text);
  if (parts === null || (parts[2] === '' && parts[4] === undefined)) return null;
  const [, sign, whole, , fraction, exponent = ''] = parts;
  return `${sign.replace('−', '-')}${whole.replace(/\D/g, '')}${fraction === undefined ? '' : `.${fraction}`}${exponent}`;
}

/** The nearest double to a plain number. Null if it is too large for one. */
export function realOf(plain: string): number | null {
  const word = NOT_FINITE.exec(plain);
  if (word !== null) return word[2] ? Number.NaN : Number(`${word[1]}Infinity`);
  return Number.isFinite(Number(plain)) ? Number(plain) : null;
}

/** A plain number that is whole and fits in 64 bits, even if written as `3.0` or `1e3`. Else null. */
export function integerOf(plain: string): number | bigint | null {
  const parts = PLAIN.exec(plain);
  if (parts === null) return null;
  const fraction = parts[2] ?? parts[3] ?? '';
  const shift = Number(parts[4] ?? 0) - fraction.length;
  if (Math.abs(shift) > 400) return null;
  const digits = BigInt(`${plain[0] === '-' ? '-' : ''}${parts[1] ?? ''}${fraction}`);
  const scale = 10n ** BigInt(Math.abs(shift));
  if (shift < 0 && digits % scale !== 0n) return null;
  const value = shift < 0 ? digits / scale : digits * scale;
  return fits64Bits(value) ? toInteger(value) : null;
}

/** Whether the nearest double has all the digits of a plain, finite number. */
export function keepsDigits(plain: string, value: number): boolean {
  const digits = significantDigits(plain);
  if (value === 0) return digits === '';
  const size = Math.abs(value);
  // Programs print doubles with up to 17 digits, and round the last of them in different ways.
  if (size > 1e-300 && digits.length <= (size < 2 ** 53 ? 17 : 15)) return true;
  if (digits === significantDigits(String(value))) return true;
  return digits.length <= 100 && digits === significantDigits(value.toPrecision(digits.length));
}

function significantDigits(plain: string): string {
  return plain.replace(/[eE].*|\D/g, '').replace(/^0+|0+$/g, '');
}

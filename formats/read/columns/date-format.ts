import { FdbError } from '../../../src/errors/fdb-error.js';
import { daysFromCivil, timestampOf } from '../../../src/values/calendar.js';
import { shown } from '../wording.js';

export interface Moment {
  readonly days: number;
  /** Microseconds since the epoch, in UTC. Null for a date with no time of day. */
  readonly micros: number | bigint | null;
  /** Whether a zone's offset moved it. */
  readonly moved: boolean;
  /** Whether digits past the microsecond were dropped. */
  readonly cut?: boolean;
}

/** Null if the text does not match, or names no real day or time. */
export type DateFormat = (text: string) => Moment | null;

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const MONTH_NAME = '[a-z]{3,9}\\.?';
const WEEKDAY = '(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*';
const ZONE = 'Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?';

/** For each `strptime` code, the part of a date that it gives and the text that it matches. */
const CODES: Readonly<Record<string, readonly [part: string, pattern: string]>> = {
  Y: ['year', '\\d{4}'],
  y: ['shortYear', '\\d\\d'],
  m: ['month', '\\d\\d?'],
  b: ['monthName', MONTH_NAME],
  B: ['monthName', MONTH_NAME],
  h: ['monthName', MONTH_NAME],
  d: ['day', '\\d\\d?'],
  e: ['day', ' ?\\d\\d?'],
  j: ['dayOfYear', '\\d{1,3}'],
  a: ['weekday', WEEKDAY],
  A: ['weekday', WEEKDAY],
  H: ['hour', '\\d\\d?'],
  I: ['hour', '\\d\\d?'],
  M: ['minute', '\\d\\d?'],
  S: ['second', '\\d\\d?'],
  f: ['fraction', '\\d{1,9}'],
  p: ['half', '[ap]m'],
  z: ['zone', ZONE],
  Z: ['zone', 'Z|UTC|GMT'],
};
const SHORTHANDS: Readonly<Record<string, string>> = { F: '%Y-%m-%d', D: '%m/%d/%y', T: '%H:%M:%S', R: '%H:%M' };

/** The time of day that may follow a format that has none. */
const ANY_TIME =
  '(?:(?:T|,? +)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?' +
  `(?:\\s?(?<half>[ap]m))? ?(?<zone>${ZONE})?)?`;

export function compileDateFormat(format: string): DateFormat {
  const refuse = (fault: string): never => {
    throw new FdbError(
      'BAD_OPTION',
      `--date-format ${shown(format)} ${fault}. Write it in strptime codes, such as %d/%m/%Y.`,
    );
  };
  const parts = new Set<string>();
  const expanded = format.replace(/%(.)/g, (whole, code) => SHORTHANDS[code] ?? whole);
  const pattern = expanded.replace(/%-?(.?)|\s+|[^\w]/gs, (token, code?: string) => {
    if (code === undefined)
      return /\s/.test(token) ? '\\s+' : `\\u${token.charCodeAt(0).toString(16).padStart(4, '0')}`;
    if (code === '%') return '%';
    const [part, matched] = CODES[code] ?? refuse(`has the unknown code ${shown(token)}`);
    if (parts.has(part)) refuse(`has ${token} where that part is already given`);
    parts.add(part);
    return `(?<${part}>${matched})`;
  });
  if (!parts.has('year') && !parts.has('shortYear')) refuse('has no year');
  const timed = ['hour', 'minute', 'second', 'fraction', 'half', 'zone'].some((part) => parts.has(part));
  const expression = new RegExp(`^${pattern}${timed ? '' : ANY_TIME}$`, 'i');
  return (text) => {
    const found = expression.exec(text)?.groups;
    return found === undefined ? null : momentOf(found);
  };
}

type Parts = Partial<Record<string, string>>;

function momentOf(parts: Parts): Moment | null {
  const days = daysOf(parts);
  if (days === null) return null;
  if (parts.hour === undefined && parts.minute === undefined && parts.second === undefined) {
    return { days, micros: null, moved: false };
  }
  const { half, fraction = '', zone = '' } = parts;
  const [hour, minute, second] = [Number(parts.hour ?? 0), Number(parts.minute ?? 0), Number(parts.second ?? 0)];
  const [, sign, zoneHour = 0, zoneMinute = 0] = /([-+])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  if (hour > (half ? 12 : 23) || minute > 59 || second > 59 || +zoneHour > 23 || +zoneMinute > 59) return null;
  const offset = (sign === '-' ? -1 : 1) * (+zoneHour * 60 + +zoneMinute);
  const hours = half ? (hour % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  const micros = ((hours * 60 + minute - offset) * 60 + second) * 1e6 + Number(fraction.slice(0, 6).padEnd(6, '0'));
  return { days, micros: timestampOf(days, micros), moved: offset !== 0, cut: /[1-9]/.test(fraction.slice(6)) };
}

function daysOf({ year, shortYear, month, monthName, day, dayOfYear }: Parts): number | null {
  // As in POSIX, 69 to 99 are in the 1900s.
  const fullYear = year === undefined ? Number(shortYear) + (Number(shortYear) < 69 ? 2000 : 1900) : Number(year);
  if (dayOfYear !== undefined) {
    const days = Number(daysFromCivil(fullYear, 1, 1)) + Number(dayOfYear) - 1;
    return Number(dayOfYear) > 0 && days <= Number(daysFromCivil(fullYear, 12, 31)) ? days : null;
  }
  const name = monthName?.toLowerCase().replace('.', '');
  const monthNumber = name === undefined ? Number(month ?? 1) : MONTHS.findIndex((full) => full.startsWith(name)) + 1;
  return daysFromCivil(fullYear, monthNumber, Number(day ?? 1));
}

import { toInteger } from './value.js';

export const MICROS_PER_DAY = 86_400_000_000;
const MILLIS_PER_DAY = 86_400_000;
const DAYS_PER_400_YEARS = 146_097;

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** Days since 1970-01-01 in the proleptic Gregorian calendar, or null if there is no such day. */
export function daysFromCivil(year: number, month: number, day: number): number | null {
  if (month < 1 || month > 12 || day < 1) return null;
  // The calendar repeats every 400 years, which keeps Date.UTC away from its two-digit years and its range.
  const cycles = Math.floor(year / 400) - 5;
  const millis = Date.UTC(year - cycles * 400, month - 1, day);
  if (day > 28 && millis >= Date.UTC(year - cycles * 400, month, 1)) return null;
  return millis / MILLIS_PER_DAY + cycles * DAYS_PER_400_YEARS;
}

export function civilFromDays(days: number): CivilDate {
  const cycles = Math.floor(days / DAYS_PER_400_YEARS);
  const date = new Date((days - cycles * DAYS_PER_400_YEARS) * MILLIS_PER_DAY);
  return { year: date.getUTCFullYear() + cycles * 400, month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

export function timestampOf(days: number, microsOfDay: number): number | bigint {
  const midnight = days * MICROS_PER_DAY;
  if (Math.abs(midnight) + Math.abs(microsOfDay) <= Number.MAX_SAFE_INTEGER) return midnight + microsOfDay;
  return toInteger(BigInt(days) * BigInt(MICROS_PER_DAY) + BigInt(microsOfDay));
}

export function splitTimestamp(micros: number | bigint): { days: number; microsOfDay: number } {
  const perDay = BigInt(MICROS_PER_DAY);
  const microsOfDay = ((BigInt(micros) % perDay) + perDay) % perDay;
  return { days: Number((BigInt(micros) - microsOfDay) / perDay), microsOfDay: Number(microsOfDay) };
}

/** `2021-04-03`. */
export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  return `${year < 0 ? '-' : ''}${pad(Math.abs(year), 4)}-${pad(month, 2)}-${pad(day, 2)}`;
}

/** `2021-04-03T09:30:00`, with a fraction of a second if there is one. */
export function formatTimestamp(micros: number | bigint, separator: 'T' | ' ' = 'T'): string {
  const { days, microsOfDay } = splitTimestamp(micros);
  const seconds = Math.floor(microsOfDay / 1e6);
  const clock = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60].map((part) => pad(part, 2));
  const fraction = `.${pad(microsOfDay % 1e6, 6)}`.replace(/\.?0*$/, '');
  return `${formatDate(days)}${separator}${clock.join(':')}${fraction}`;
}

const ISO_DATE = /^(-?\d{4,6})-(\d{1,2})-(\d{1,2})$/;
const ISO_TIMESTAMP =
  /^(-?\d{4,6}-\d{1,2}-\d{1,2})(?:[T ](\d{1,2}):(\d{2})(?::(\d{2})(?:\.(\d{1,6})0*)?)? ?(?:Z|([+-])(\d{2})(?::?(\d{2}))?)?)?$/;

/** Reads an ISO date. Null if the text is not one. */
export function parseDate(text: string): number | null {
  const parts = ISO_DATE.exec(text);
  return parts && daysFromCivil(Number(parts[1]), Number(parts[2]), Number(parts[3]));
}

/** Reads an ISO date or timestamp, moving a zone offset to UTC. Null if it is not one, or is finer than 1 µs. */
export function parseTimestamp(text: string): number | bigint | null {
  const parts = ISO_TIMESTAMP.exec(text);
  if (parts === null) return null;
  const [, date, hour = '0', minute = '0', second = '0', fraction = '', sign, zoneHour = '0', zoneMinute = '0'] = parts;
  const days = parseDate(date);
  if (days === null || +hour > 23 || +minute > 59 || +second > 59 || +zoneHour > 23 || +zoneMinute > 59) return null;
  const zone = (sign === '-' ? -1 : 1) * (+zoneHour * 60 + +zoneMinute);
  return timestampOf(days, ((+hour * 60 + +minute - zone) * 60 + +second) * 1e6 + Number(fraction.padEnd(6, '0')));
}

function pad(value: number, width: number): string {
  return String(value).padStart(width, '0');
}

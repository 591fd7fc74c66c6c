/** Most take a timestamp, to which a date is converted. */
import { daysFromCivil, MICROS_PER_DAY, timestampOf } from '../values/calendar.js';
import { fits64Bits, toInteger } from '../values/value.js';
import { DAY_NAMES, MONTH_NAMES, strftime, strptime } from './date-formats.js';
import { DATE_PARTS, isoWeekday, momentOf, monthsOf, startOfMonth, unitNamed } from './date-parts.js';
import { addIntegers, floorDivide, type Integer, multiplyIntegers } from './integers.js';
import { badValue, type FunctionFamily, overload } from './overload.js';
import { literalText } from './text.js';

const LAST_YEAR = 290_000;

function outOfRange(): never {
  return badValue(`A date would lie more than ${LAST_YEAR.toLocaleString('en')} years away. Check the arithmetic.`);
}

const checkedTimestamp = (micros: Integer): Integer => (fits64Bits(micros) ? micros : outOfRange());
const checkedDate = (days: number): number => (Math.abs(days) <= LAST_YEAR * 366 ? days : outOfRange());

/** Months are added first. A day that the new month lacks becomes its last. */
function addInterval(timestamp: Integer, months: Integer, micros: Integer): Integer {
  if (months === 0) return checkedTimestamp(addIntegers(timestamp, micros));
  if (Math.abs(Number(months)) > LAST_YEAR * 24) outOfRange();
  const moment = momentOf(timestamp);
  const month = monthsOf(moment) + Number(months);
  const days = Math.min(startOfMonth(month) + moment.day, startOfMonth(month + 1)) - 1;
  return checkedTimestamp(addIntegers(timestampOf(days, moment.microsOfDay), micros));
}

function truncate(unitName: string, timestamp: Integer): Integer {
  const { months, micros } = unitNamed(unitName);
  const moment = momentOf(timestamp);
  if (months > 0) return timestampOf(startOfMonth(Math.floor(monthsOf(moment) / months) * months), 0);
  if (micros > MICROS_PER_DAY) return timestampOf(moment.days - isoWeekday(moment.days) + 1, 0);
  return timestampOf(moment.days, moment.microsOfDay - (moment.microsOfDay % micros));
}

/** The number of the unit's boundaries that lie between the two; but for weeks, the number of whole weeks. */
function difference(unitName: string, from: Integer, to: Integer): Integer {
  const { months, micros } = unitNamed(unitName);
  const [start, end] = [momentOf(from), momentOf(to)];
  if (months > 0) return Math.floor(monthsOf(end) / months) - Math.floor(monthsOf(start) / months);
  if (micros > MICROS_PER_DAY) return Math.trunc((end.days - start.days) / 7) + 0;
  return toInteger(floorDivide(BigInt(to), BigInt(micros)) - floorDivide(BigInt(from), BigInt(micros)));
}

function makeDate(year: Integer, month: Integer, day: Integer): number {
  if (Math.abs(Number(year)) > LAST_YEAR) outOfRange();
  const days = day > 31 ? null : daysFromCivil(Number(year), Number(month), Number(day));
  return (
    days ?? badValue(`There is no date ${year}-${month}-${day}. Give the year, the month and the day, in that order.`)
  );
}

function makeTimestamp(year: Integer, month: Integer, day: Integer, hour: Integer, minute: Integer, second: number) {
  if (!(hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 && second <= 60)) {
    badValue(`There is no time ${hour}:${minute}:${second}. Give a time from 0:0:0 to 23:59:59.`);
  }
  return timestampOf(makeDate(year, month, day), (Number(hour) * 60 + Number(minute)) * 6e7 + Math.round(second * 1e6));
}

function fromEpoch(seconds: number): Integer {
  return Math.abs(seconds) < 9e12 ? toInteger(BigInt(Math.round(seconds * 1e6))) : outOfRange();
}

function readTimestamp(text: string, format: string): Integer {
  const shown = (value: string): string => literalText(value.slice(0, 60), 'text');
  return (
    strptime(text, format) ??
    badValue(`${shown(text)} does not fit the format ${shown(format)}. Use try_strptime to get NULL for such values.`)
  );
}

export const DATE_FUNCTIONS: FunctionFamily = {
  ...Object.fromEntries(
    Object.entries(DATE_PARTS).map(([name, part]) => [
      name,
      [overload(['timestamp'], 'integer', (timestamp) => part(momentOf(timestamp)))],
    ]),
  ),
  epoch: [overload(['timestamp'], 'real', (timestamp) => Number(timestamp) / 1e6)],
  epoch_ms: [
    overload(['timestamp'], 'integer', (timestamp) => toInteger(BigInt(timestamp) / 1000n)),
    overload(['integer'], 'timestamp', (millis) => checkedTimestamp(multiplyIntegers(millis, 1000))),
  ],
  to_timestamp: [overload(['real'], 'timestamp', fromEpoch)],
  dayname: [overload(['timestamp'], 'text', (timestamp) => DAY_NAMES[DATE_PARTS.dayofweek(momentOf(timestamp))])],
  monthname: [overload(['timestamp'], 'text', (timestamp) => MONTH_NAMES[momentOf(timestamp).month - 1])],
  last_day: [overload(['timestamp'], 'date', (timestamp) => startOfMonth(monthsOf(momentOf(timestamp)) + 1) - 1)],
  date_trunc: [overload(['text', 'timestamp'], 'timestamp', truncate)],
  date_diff: [overload(['text', 'timestamp', 'timestamp'], 'integer', difference)],
  make_date: [overload(['integer', 'integer', 'integer'], 'date', makeDate)],
  make_timestamp: [
    overload(['integer', 'integer', 'integer', 'integer', 'integer', 'real'], 'timestamp', makeTimestamp),
  ],
  strftime: [
    overload(['timestamp', 'text'], 'text', strftime),
    overload(['text', 'timestamp'], 'text', (format, timestamp) => strftime(timestamp, format)),
  ],
  strptime: [overload(['text', 'text'], 'timestamp', readTimestamp)],
  try_strptime: [overload(['text', 'text'], 'timestamp', strptime)],
  'add days': [overload(['date', 'integer'], 'date', (date, days) => checkedDate(date + Number(days)))],
  'subtract dates': [overload(['date', 'date'], 'integer', (a, b) => a - b)],
  'add interval': [overload(['timestamp', 'integer', 'integer'], 'timestamp', addInterval)],
};

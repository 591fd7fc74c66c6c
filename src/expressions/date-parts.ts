import { present } from '../errors/fdb-error.js';
import { suggestion } from '../errors/nearest-name.js';
import { type CivilDate, civilFromDays, daysFromCivil, MICROS_PER_DAY, splitTimestamp } from '../values/calendar.js';
import type { Integer } from './integers.js';
import { badValue } from './overload.js';

export interface Moment extends CivilDate {
  readonly days: number;
  readonly microsOfDay: number;
}

export function momentOf(timestamp: Integer): Moment {
  const { days, microsOfDay } = splitTimestamp(timestamp);
  const { year, month, day } = civilFromDays(days);
  return { year, month, day, days, microsOfDay };
}

/** The first day of a month, which is counted from January of year 0. */
export function startOfMonth(months: number): number {
  const year = Math.floor(months / 12);
  return present(daysFromCivil(year, months - year * 12 + 1, 1), 'first day of a month');
}

export const monthsOf = ({ year, month }: CivilDate): number => year * 12 + month - 1;

/** Monday is 1 and Sunday is 7. */
export const isoWeekday = (days: number): number => ((((days + 3) % 7) + 7) % 7) + 1;

/** An ISO week belongs to the year of its Thursday. */
function isoWeek({ days }: Moment): { year: number; week: number } {
  const thursday = days - isoWeekday(days) + 4;
  const { year } = civilFromDays(thursday);
  return { year, week: Math.floor((thursday - startOfMonth(year * 12)) / 7) + 1 };
}

const ordinalOf = (year: number, span: number): number =>
  year > 0 ? Math.ceil(year / span) : Math.trunc(year / span) - 1;

/** What EXTRACT gives for each part. All are integers; `epoch`, a real, is a function of its own. */
export const DATE_PARTS = {
  millennium: ({ year }) => ordinalOf(year, 1000),
  century: ({ year }) => ordinalOf(year, 100),
  decade: ({ year }) => Math.trunc(year / 10) + 0,
  year: ({ year }) => year,
  quarter: ({ month }) => Math.ceil(month / 3),
  month: ({ month }) => month,
  day: ({ day }) => day,
  hour: ({ microsOfDay }) => Math.floor(microsOfDay / 3.6e9),
  minute: ({ microsOfDay }) => Math.floor(microsOfDay / 6e7) % 60,
  second: ({ microsOfDay }) => Math.floor(microsOfDay / 1e6) % 60,
  millisecond: ({ microsOfDay }) => Math.floor(microsOfDay / 1e3) % 6e4,
  microsecond: ({ microsOfDay }) => microsOfDay % 6e7,
  dayofweek: ({ days }) => isoWeekday(days) % 7,
  isodow: ({ days }) => isoWeekday(days),
  dayofyear: ({ days, year }) => days - startOfMonth(year * 12) + 1,
  week: (moment) => isoWeek(moment).week,
  isoyear: (moment) => isoWeek(moment).year,
  yearweek: (moment) => isoWeek(moment).year * 100 + isoWeek(moment).week,
} satisfies Record<string, (moment: Moment) => number>;

/** The length of a unit of time. Exactly one of the two is not zero. */
export interface Unit {
  readonly months: number;
  readonly micros: number;
}

const months = (count: number): Unit => ({ months: count, micros: 0 });
const micros = (count: number): Unit => ({ months: 0, micros: count });

const UNITS = new Map(
  Object.entries({
    millennium: months(12_000),
    century: months(1200),
    decade: months(120),
    year: months(12),
    quarter: months(3),
    month: months(1),
    week: micros(7 * MICROS_PER_DAY),
    day: micros(MICROS_PER_DAY),
    hour: micros(3.6e9),
    minute: micros(6e7),
    second: micros(1e6),
    millisecond: micros(1e3),
    microsecond: micros(1),
  }),
);

const SPELLINGS = new Map(
  Object.entries({
    millennium: 'millennia millenniums',
    century: 'centuries',
    decade: 'decades',
    year: 'years y yr yrs',
    quarter: 'quarters',
    month: 'months mon mons',
    week: 'weeks w weekofyear',
    day: 'days d dayofmonth',
    hour: 'hours h hr hrs',
    minute: 'minutes m min mins',
    second: 'seconds s sec secs',
    millisecond: 'milliseconds ms msec msecs',
    microsecond: 'microseconds us usec usecs',
    dayofweek: 'dow weekday',
    dayofyear: 'doy',
  }).flatMap(([name, others]) => others.split(' ').map((other) => [other, name] as const)),
);

const usualSpelling = (name: string): string => SPELLINGS.get(name.toLowerCase()) ?? name.toLowerCase();

/** The name of the function that extracts this part. */
export function partFunction(name: string): string {
  const part = usualSpelling(name);
  const known = [...Object.keys(DATE_PARTS), 'epoch'];
  if (known.includes(part)) return part;
  return badValue(`"${name}" is not a part of a date.${suggestion(name, known) || ` Use one of ${known.join(', ')}.`}`);
}

export function unitNamed(name: string): Unit {
  const unit = UNITS.get(usualSpelling(name));
  if (unit !== undefined) return unit;
  const known = [...UNITS.keys()];
  return badValue(`"${name}" is not a unit of time.${suggestion(name, known) || ` Use one of ${known.join(', ')}.`}`);
}

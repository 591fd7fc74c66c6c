/** `strftime` and `strptime`, with the codes of C and English names. */
import { daysFromCivil, timestampOf } from '../values/calendar.js';
import { DATE_PARTS, type Moment, momentOf } from './date-parts.js';
import type { Integer } from './integers.js';
import { badValue, rememberLast } from './overload.js';

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** A number padded to `width`, or a position in a list of names. */
type Code = { readonly of: (moment: Moment) => number } & ({ width: number } | { names: readonly string[] });

const short = (names: readonly string[]): string[] => names.map((name) => name.slice(0, 3));
const weekOfYear = (moment: Moment, daysIntoWeek: number): number =>
  Math.floor((DATE_PARTS.dayofyear(moment) + 6 - daysIntoWeek) / 7);

const CODES: Readonly<Record<string, Code>> = {
  Y: { of: DATE_PARTS.year, width: 4 },
  y: { of: ({ year }) => Math.abs(year) % 100, width: 2 },
  m: { of: DATE_PARTS.month, width: 2 },
  d: { of: DATE_PARTS.day, width: 2 },
  H: { of: DATE_PARTS.hour, width: 2 },
  I: { of: (moment) => DATE_PARTS.hour(moment) % 12 || 12, width: 2 },
  M: { of: DATE_PARTS.minute, width: 2 },
  S: { of: DATE_PARTS.second, width: 2 },
  f: { of: ({ microsOfDay }) => microsOfDay % 1e6, width: 6 },
  g: { of: (moment) => DATE_PARTS.millisecond(moment) % 1e3, width: 3 },
  j: { of: DATE_PARTS.dayofyear, width: 3 },
  w: { of: DATE_PARTS.dayofweek, width: 1 },
  u: { of: DATE_PARTS.isodow, width: 1 },
  G: { of: DATE_PARTS.isoyear, width: 4 },
  V: { of: DATE_PARTS.week, width: 2 },
  U: { of: (moment) => weekOfYear(moment, DATE_PARTS.dayofweek(moment)), width: 2 },
  W: { of: (moment) => weekOfYear(moment, DATE_PARTS.isodow(moment) - 1), width: 2 },
  B: { of: ({ month }) => month - 1, names: MONTH_NAMES },
  b: { of: ({ month }) => month - 1, names: short(MONTH_NAMES) },
  A: { of: DATE_PARTS.dayofweek, names: DAY_NAMES },
  a: { of: DATE_PARTS.dayofweek, names: short(DAY_NAMES) },
  p: { of: (moment) => Number(DATE_PARTS.hour(moment) >= 12), names: ['AM', 'PM'] },
};

const SHORTHANDS: Readonly<Record<string, string>> = {
  '%c': '%Y-%m-%d %H:%M:%S',
  '%x': '%Y-%m-%d',
  '%F': '%Y-%m-%d',
  '%X': '%H:%M:%S',
  '%T': '%H:%M:%S',
  '%h': '%b',
};

type Piece = string | { readonly letter: string; readonly padded: boolean };

const piecesOf = rememberLast((format): Piece[] => {
  const expanded = format.replace(/%./gs, (code) => SHORTHANDS[code] ?? code);
  return (expanded.match(/%-?.?|\s+|[^%\s]+/gs) ?? []).map((piece) => {
    if (!piece.startsWith('%')) return piece;
    if (piece === '%%') return '%';
    const letter = piece.slice(-1);
    if (!Object.hasOwn(CODES, letter)) {
      badValue(`The date format has the unknown code ${piece}. The codes are %${Object.keys(CODES).join(' %')}.`);
    }
    return { letter, padded: piece.length === 2 };
  });
});

export function strftime(timestamp: Integer, format: string): string {
  const moment = momentOf(timestamp);
  const write = (piece: Piece): string => {
    if (typeof piece === 'string') return piece;
    const code = CODES[piece.letter];
    const value = code.of(moment);
    if ('names' in code) return code.names[value];
    return String(value).padStart(piece.padded && value >= 0 ? code.width : 0, '0');
  };
  return piecesOf(format).map(write).join('');
}

/** Null if the text does not fit the format. */
export function strptime(text: string, format: string): Integer | null {
  const read = readCodes(text.trim(), piecesOf(format.trim()));
  if (read === null) return null;
  const { y, B = read.b, d = 1, j, H = 0, I, p, M = 0, S = 0, g = 0, f = g * 1000 } = read;
  const year = read.Y ?? (y === undefined ? 1900 : y + (y < 69 ? 2000 : 1900));
  const days = daysFromCivil(year, read.m ?? (B ?? 0) + 1, d);
  const hour = I ?? H;
  if (days === null || hour > (p === undefined ? 23 : 12) || M > 59 || S > 59) return null;
  const hours = p === undefined ? hour : (hour % 12) + p * 12;
  const timestamp = timestampOf(days + (j ?? 1) - 1, ((hours * 60 + M) * 60 + S) * 1e6 + f);
  return momentOf(timestamp).year === year ? timestamp : null;
}

function readCodes(text: string, pieces: readonly Piece[]): Partial<Record<string, number>> | null {
  const read: Partial<Record<string, number>> = {};
  let rest = text;
  for (const piece of pieces) {
    if (typeof piece === 'string') {
      const blank = piece.trim() === '';
      if (blank ? !/^\s/.test(rest) : !rest.startsWith(piece)) return null;
      rest = blank ? rest.trimStart() : rest.slice(piece.length);
      continue;
    }
    if ('GVUWwu'.includes(piece.letter)) badValue(`strptime cannot read %${piece.letter}. Give the month and the day.`);
    const code = CODES[piece.letter];
    if ('names' in code) {
      const index = code.names.findIndex((name) => rest.slice(0, name.length).toLowerCase() === name.toLowerCase());
      if (index < 0) return null;
      read[piece.letter] = index;
      rest = rest.slice(code.names[index].length);
    } else {
      const digits = /^\d+/.exec(rest.slice(0, code.width))?.[0];
      if (digits === undefined) return null;
      read[piece.letter] = Number('fg'.includes(piece.letter) ? digits.padEnd(code.width, '0') : digits);
      rest = rest.slice(digits.length);
    }
  }
  return rest === '' ? read : null;
}

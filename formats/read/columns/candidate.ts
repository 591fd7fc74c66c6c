import type { ColumnType } from '../../../src/values/value.js';
import { NumberList } from './number-list.js';
import type { Spellings } from './spellings.js';

/** The spellings of a column, and which of them would be NULL if it were not text. */
export interface Candidate {
  readonly name: string;
  readonly spellings: Spellings;
  readonly missing: Uint8Array;
  /** The first spelling that is not missing, or -1. */
  readonly first: number;
}

/** One way to read a whole column. */
export interface Conversion {
  readonly type: ColumnType;
  /** One for each spelling. */
  readonly values: NumberList;
  /** What was assumed, to follow the column's name in a notice. */
  readonly remark?: string;
}

/** The first spelling that a way of reading does not fit. */
export interface Misfit {
  readonly misfit: number;
  /** Why a column that looks like numbers or dates stays text, with the remedy. */
  readonly remark?: string;
}

/** No value of any other type is spelt at such length. */
const LONGEST_VALUE = 400;

/** Reads every spelling that is not missing, and stops at the first for which `read` gives null. */
export function convertAll(
  { spellings, missing, first }: Candidate,
  type: ColumnType,
  read: (id: number) => number | bigint | null,
): Conversion | Misfit {
  const readShort = (id: number): number | bigint | null => (spellings.lengthOf(id) > LONGEST_VALUE ? null : read(id));
  if (first >= 0 && readShort(first) === null) return { misfit: first };
  const values = new NumberList(spellings.size);
  for (let id = 0; id < spellings.size; id++) {
    if (missing[id] !== 0) continue;
    const value = readShort(id);
    if (value === null) return { misfit: id };
    values.set(id, value);
  }
  return { type, values };
}

export function fits<T extends Conversion>(outcome: T | Misfit): outcome is T {
  return !('misfit' in outcome);
}

/** The first spelling that is not missing and passes `test`, or -1. */
export function findSpelling({ spellings, missing }: Candidate, test: (text: string) => boolean): number {
  for (let id = 0; id < spellings.size; id++) if (missing[id] === 0 && test(spellings.text(id))) return id;
  return -1;
}

/** The first spelling that two conversions read differently, or -1. */
export function firstDifference(a: Conversion, b: Conversion): number {
  return a.values.numbers.findIndex((value, id) => !Object.is(value, b.values.numbers[id]));
}

/** Of several failures, the one that got furthest. */
export function furthest(misfits: readonly Misfit[]): Misfit {
  return misfits.reduce((best, next) => (next.misfit > best.misfit ? next : best));
}

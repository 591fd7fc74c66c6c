import { FdbError } from '../errors/fdb-error.js';
import type { ColumnType, Value } from '../values/value.js';
import type { Integer } from './integers.js';

/** One form of a function. Unless it `seesNull`, a NULL argument gives NULL and `apply` is not called. */
export interface Overload {
  readonly takes: readonly ColumnType[];
  readonly gives: ColumnType;
  readonly apply: (...values: Value[]) => Value;
  /** The last argument may be repeated. */
  readonly variadic: boolean;
  readonly seesNull: boolean;
}

/** The forms of each function, in order of preference. */
export type FunctionFamily = Readonly<Record<string, readonly Overload[]>>;

interface Held {
  integer: Integer;
  real: number;
  text: string;
  boolean: boolean;
  date: number;
  timestamp: Integer;
}

export function overload<const Takes extends readonly ColumnType[], Gives extends ColumnType>(
  takes: Takes,
  gives: Gives,
  apply: (...values: { -readonly [I in keyof Takes]: Held[Takes[I]] }) => Held[Gives] | null,
): Overload {
  return { takes, gives, apply: apply as unknown as Overload['apply'], variadic: false, seesNull: false };
}

/** A function of one or more values of one type, any of which may be NULL. */
export function variadic(type: ColumnType, apply: Overload['apply']): Overload {
  return { takes: [type], gives: type, apply, variadic: true, seesNull: true };
}

export function badValue(message: string): never {
  throw new FdbError('BAD_VALUE', message);
}

/** Keeps the last result, for a pattern or format that is nearly always the same from row to row. */
export function rememberLast<Result>(
  make: (text: string, option: string) => Result,
): (text: string, option?: string) => Result {
  let last: { text: string; option: string; result: Result } | undefined;
  return (text, option = '') => {
    if (last?.text !== text || last.option !== option) last = { text, option, result: make(text, option) };
    return last.result;
  };
}

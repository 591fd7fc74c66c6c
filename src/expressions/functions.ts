/** The table of functions. A name with a space in it is the binder's own: SQL reaches it through an operator. */
import { type ColumnType, compareValues, TYPES, type Value } from '../values/value.js';
import { DATE_FUNCTIONS } from './date-functions.js';
import { NUMBER_FUNCTIONS } from './number-functions.js';
import { badValue, type FunctionFamily, type Overload, variadic } from './overload.js';
import { REGEX_FUNCTIONS } from './regex-functions.js';
import { TEXT_FUNCTIONS } from './text-functions.js';

/** NULLs are passed over. */
function extreme(sign: number): Overload[] {
  const better = (best: Value, value: Value): Value =>
    best === null || (value !== null && sign * compareValues(value, best) > 0) ? value : best;
  return TYPES.map((type) => variadic(type, (...values) => values.reduce(better)));
}

function onlyValue(value: Value, rows: Value): Value {
  if (rows === null || rows === 1) return value;
  return badValue(`A subquery that stands for one value gave ${rows} rows. Add an aggregate, or use IN.`);
}

const ANY_TYPE_FUNCTIONS: FunctionFamily = {
  greatest: extreme(1),
  least: extreme(-1),
  'only value': TYPES.map((type) => ({
    takes: [type, 'integer'],
    gives: type,
    apply: onlyValue,
    variadic: false,
    seesNull: true,
  })),
  'is distinct from': TYPES.map((type) => ({
    takes: [type, type],
    gives: 'boolean',
    apply: (a, b) => !Object.is(a, b),
    variadic: false,
    seesNull: true,
  })),
};

/** All but `coalesce`, which evaluates its operands only as far as it must. */
export const FUNCTIONS: ReadonlyMap<string, readonly Overload[]> = new Map(
  Object.entries({
    ...ANY_TYPE_FUNCTIONS,
    ...NUMBER_FUNCTIONS,
    ...TEXT_FUNCTIONS,
    ...REGEX_FUNCTIONS,
    ...DATE_FUNCTIONS,
  }),
);

/** The types that an overload wants for this many arguments, or null if it takes another number. */
export function parameterTypes({ takes, variadic }: Overload, count: number): readonly ColumnType[] | null {
  if (count === takes.length) return takes;
  if (!variadic || count < takes.length) return null;
  return Array.from({ length: count }, (_, i) => takes[Math.min(i, takes.length - 1)]);
}

/** The form of a function that takes exactly these types. */
export function overloadFor(name: string, types: readonly ColumnType[]): Overload | undefined {
  return FUNCTIONS.get(name)?.find((form) => parameterTypes(form, types.length)?.every((type, i) => type === types[i]));
}

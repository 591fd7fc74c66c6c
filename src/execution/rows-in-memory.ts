/** Rows given as objects, as a flat table. A value is never changed silently. */
import { FdbError } from '../errors/fdb-error.js';
import { LIMITS } from '../errors/limits.js';
import { suggestion } from '../errors/nearest-name.js';
import { MICROS_PER_DAY, parseDate, parseTimestamp } from '../values/calendar.js';
import { encodeValues } from '../values/encode.js';
import type { FlatTable } from '../values/flat-table.js';
import { nameKey, uniqueNames } from '../values/names.js';
import { type ColumnType, fits64Bits, TYPES, toInteger, type Value } from '../values/value.js';
import type { ImportOptions } from './options.js';

export type InputRow = object;

/** A missing key, or `undefined`, is NULL. Rows that are arrays need `options.columns`. */
export function tableOfRows(rows: Iterable<InputRow>, options: Pick<ImportOptions, 'columns' | 'type'>): FlatTable {
  const columns = new Map<string, unknown[]>((options.columns ?? []).map((name) => [name, []]));
  let count = 0;
  for (const row of rows) {
    for (const [name, value] of fieldsOf(row, count + 1, options.columns)) {
      const values = columns.get(name) ?? [];
      if (columns.set(name, values).size > LIMITS.columns) {
        throw new FdbError(
          'LIMIT_EXCEEDED',
          `The rows have more than the limit of ${LIMITS.columns} columns. Import fewer.`,
        );
      }
      while (values.length < count) values.push(null);
      values.push(value ?? null);
    }
    count++;
  }

  const types = declaredTypes(options.type ?? {});
  for (const [key, [name]] of types) {
    if ([...columns.keys()].some((known) => nameKey(known) === key)) continue;
    if (count > 0)
      throw new FdbError(
        'BAD_OPTION',
        `The option "type" names "${name}", which no row has.${suggestion(name, columns.keys())}`,
      );
    columns.set(name, []);
  }
  if (columns.size === 0) {
    throw new FdbError(
      'BAD_INPUT',
      "The rows have no columns. For an empty table, name them: { columns: ['a', 'b'] }.",
    );
  }
  const bad = [...columns.keys()].find((name) => name === '' || name.includes('\0') || !isWellFormed(name));
  if (bad !== undefined)
    throw new FdbError('BAD_NAME', `${JSON.stringify(bad)} cannot name a column. Rename that key.`);
  const encoded = [...columns].map(([name, values]) => {
    while (values.length < count) values.push(null);
    const type = types.get(nameKey(name))?.[1] ?? typeOf(values);
    return encodeValues(
      type,
      values.map((value, row) => (value === null ? null : (convert(value, type) ?? refuse(value, name, row, type)))),
    );
  });
  return { names: uniqueNames([...columns.keys()]), columns: encoded, rows: count };
}

function fieldsOf(row: unknown, number: number, names: readonly string[] | undefined): [string, unknown][] {
  if (Array.isArray(row) && names?.length === row.length) return row.map((value, i) => [names[i], value]);
  if (typeof row === 'object' && row !== null && !(Symbol.iterator in row)) return Object.entries(row);
  const remedy = Array.isArray(row)
    ? 'Give the option "columns" one name for each of its values.'
    : 'Give each row as a plain object.';
  throw new FdbError('BAD_INPUT', `Row ${number} is not an object of columns. ${remedy}`);
}

function declaredTypes(declared: Readonly<Record<string, string>>): Map<string, [string, ColumnType]> {
  return new Map(
    Object.entries(declared).map(([name, type]) => {
      if (TYPES.includes(type as ColumnType)) return [nameKey(name), [name, type as ColumnType]];
      throw new FdbError(
        'BAD_OPTION',
        `"${type}" is not a type, for column "${name}". The types are ${TYPES.join(', ')}.`,
      );
    }),
  );
}

/** That of the first value, but for numbers: they are reals if any one is. */
function typeOf(values: readonly unknown[]): ColumnType {
  const first = values.find((value) => value !== null);
  if (typeof first === 'number' || typeof first === 'bigint') {
    return values.some((value) => typeof value === 'number' && !Number.isSafeInteger(value)) ? 'real' : 'integer';
  }
  return typeof first === 'boolean' ? 'boolean' : first instanceof Date ? 'timestamp' : 'text';
}

function isWellFormed(text: string): boolean {
  return !/\p{Surrogate}/u.test(text);
}

/** Null if `type` cannot hold the value exactly. */
export function convert(value: unknown, type: ColumnType): Value {
  const millis = value instanceof Date && !Number.isNaN(value.getTime()) ? value.getTime() : null;
  switch (type) {
    case 'integer': {
      const whole =
        typeof value === 'bigint' || Number.isInteger(value) || (typeof value === 'string' && /^-?\d+$/.test(value));
      const integer = whole ? toInteger(BigInt(value as bigint | number | string)) : null;
      return integer !== null && fits64Bits(integer) ? integer : null;
    }
    case 'real':
      if (typeof value === 'bigint')
        return Number.isFinite(Number(value)) && BigInt(Number(value)) === value ? Number(value) : null;
      return typeof value === 'number' ? value + 0 : null;
    case 'boolean':
      return typeof value === 'boolean' ? value : null;
    case 'text':
      return typeof value === 'string' && isWellFormed(value) ? value : null;
    case 'date':
      if (millis !== null)
        return Number.isInteger((millis * 1000) / MICROS_PER_DAY) ? (millis * 1000) / MICROS_PER_DAY : null;
      return typeof value === 'string' ? parseDate(value) : null;
    case 'timestamp':
      if (millis !== null) return toInteger(BigInt(millis) * 1000n);
      return typeof value === 'string' ? parseTimestamp(value) : null;
  }
}

function refuse(value: unknown, name: string, row: number, type: ColumnType): never {
  const shown =
    typeof value === 'string'
      ? `the text ${JSON.stringify(value.slice(0, 40))}`
      : typeof value === 'object'
        ? 'an object'
        : `the ${typeof value} ${String(value).slice(0, 40)}`;
  throw new FdbError(
    'BAD_INPUT',
    `In row ${row + 1}, column "${name}" has ${shown}, which its type, ${type}, cannot hold exactly. ` +
      'Give every value of a column one type, or set it with the option "type".',
  );
}

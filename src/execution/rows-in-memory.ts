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

/**
 * A missing key, or `undefined`, is NULL. Rows that are arrays need `options.columns`, or `options.header` to take the
 * first of them for the header.
 */
export function tableOfRows(
  rows: Iterable<InputRow>,
  options: Pick<ImportOptions, 'columns' | 'header' | 'type'>,
): FlatTable {
  const byKey = new Map<string, unknown[]>();
  let names = options.columns;
  let atHeader = options.header;
  let count = 0;
  for (const row of rows) {
    const isHeader = atHeader && Array.isArray(row);
    atHeader = false;
    if (isHeader) {
      names ??= uniqueNames(row.map((name) => String(name ?? '')));
      continue;
    }
    for (const [name, value] of fieldsOf(row, count + 1, names)) {
      const values = byKey.get(name) ?? [];
      if (byKey.set(name, values).size > LIMITS.columns) {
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

  const columns = names === undefined ? byKey : named(byKey, names);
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

/** As for a JSON file: names that include every key put the keys in order, and any others replace them. */
function named(byKey: ReadonlyMap<string, unknown[]>, names: readonly string[]): Map<string, unknown[]> {
  const distinct = new Set(names);
  if (distinct.size < names.length) {
    const twice = names.find((name, i) => names.indexOf(name) < i);
    throw new FdbError('BAD_OPTION', `The option "columns" has "${twice}" twice. Give each column its own name.`);
  }
  const other = [...byKey.keys()].find((key) => !distinct.has(key));
  if (other === undefined) return new Map(names.map((name) => [name, byKey.get(name) ?? []]));
  if (byKey.size === names.length) return new Map([...byKey.values()].map((values, i) => [names[i], values]));
  throw new FdbError(
    'BAD_OPTION',
    `The option "columns" leaves out the key "${other}". Name every key, or give a new name for each.`,
  );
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

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { readTable } from '../../formats/read/read-table.js';
import { FdbError } from '../../src/errors/fdb-error.js';
import { valueAt } from '../../src/values/dictionary.js';
import { publicValue } from '../../src/values/display.js';
import { compareValues } from '../../src/values/value.js';
import { scratch } from '../support/scratch.js';

/** A table as plain data. Throws if a dictionary is out of order or a code is out of range. */
export function plain({ columns, content, notices }) {
  for (const { dictionary, codes } of content.columns) {
    for (let code = 1; code < dictionary.size; code++) {
      if (compareValues(valueAt(dictionary, code - 1), valueAt(dictionary, code)) >= 0)
        throw new Error('unsorted dictionary');
    }
    if (codes.length !== content.rows || codes.some((code) => code < 0 || code > dictionary.size))
      throw new Error('bad codes');
  }
  const rows = Array.from({ length: content.rows }, (_, row) =>
    content.columns.map(({ dictionary, codes }) => publicValue(valueAt(dictionary, codes[row]), dictionary.type)),
  );
  return {
    names: columns.map(({ name }) => name),
    types: columns.map(({ type }) => type),
    rows,
    notices: notices.join('\n'),
  };
}

/** Reads text or bytes as a stream that claims to come from the file `as`. */
export async function read(content, { as = 'data.csv', ...options } = {}) {
  return plain(await readTable(Object.assign(Readable.from([Buffer.from(content)]), { path: as }), options));
}

/** The second column of a file that holds each value, in quotes, beside a row number. */
export async function column(values, options) {
  const { types, rows, notices } = await read(
    `id,v\n${values.map((value, i) => `${i},"${value}"\n`).join('')}`,
    options,
  );
  return { type: types[1], values: rows.map((row) => row[1]), notices };
}

/** `CODE: message`, of a promise that must fail with an FdbError. */
export async function refusal(promise) {
  const outcome = await promise.catch((error) => error);
  if (outcome instanceof FdbError) return `${outcome.code}: ${outcome.message}`;
  throw outcome instanceof Error
    ? outcome
    : new Error(
        `not refused: ${JSON.stringify(outcome, (_, value) => (typeof value === 'bigint' ? String(value) : value))}`,
      );
}

export function fileOf(name, content) {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

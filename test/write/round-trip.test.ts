import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTable, writeResult } from '../../formats/index.js';
import { valueAt } from '../../src/values/dictionary.js';
import { random, rowsOf, sorted } from '../support/model.js';
import { long, scratch } from '../support/scratch.js';
import { randomTable } from './random-table.js';
import { resultOf, upTo } from './results.js';

const directory = scratch();
const SEEDS = long ? 1000 : 40;

function rowsRead({ content, columns }) {
  const names = columns.map(({ name }) => name);
  if ('factorisation' in content) return rowsOf(content.factorisation, names);
  return sorted(upTo(content.rows).map((row) => content.columns.map((c) => valueAt(c.dictionary, c.codes[row]))));
}

const EXACT = ['msgpack', 'parquet'];

test.each([...EXACT, 'csv', 'tsv', 'json', 'jsonl', 'msgpack-rows'])('%s reads back as it was', async (format) => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const { names, types, rows } = randomTable(random(seed));
    const path = join(directory, `table.${format}${seed % 10 === 9 ? '.gz' : ''}`);
    await writeResult(resultOf(names, rows, types), path);
    const type = Object.fromEntries(names.map((name, i) => [name, types[i]]));
    // Without a row, a format of maps names no column.
    const columns = rows.length === 0 && !format.endsWith('sv') ? names : undefined;
    const flags = EXACT.includes(format) ? {} : { type, columns, keepEmptyRows: true };
    const table = await readTable(path, flags).catch((error) => expect.fail(`seed ${seed}: ${error.stack}`));
    expect(table.columns, `seed ${seed}`).toEqual(names.map((name, i) => ({ name, type: types[i] })));
    expect(rowsRead(table), `seed ${seed}`).toEqual(sorted(rows));
  }
});

test.each(['csv', 'tsv', 'json', 'jsonl', 'msgpack-rows'])('%s keeps ordinary types with no flags', async (format) => {
  const types = ['integer', 'real', 'text', 'boolean'];
  const rows = [
    [1, 2, '', true],
    [2n ** 63n - 1n, -3, 'NA', null],
    [null, null, ' a ', false],
  ];
  const path = join(directory, `plain.${format}`);
  await writeResult(resultOf(types, rows, types), path);
  const table = await readTable(path);
  expect(table.columns.map(({ type }) => type)).toEqual(types);
  expect(rowsRead(table)).toEqual(sorted(rows));
});

test('a column whose name looks like a declaration of the delimiter reads back', async () => {
  const path = join(directory, 'declared.csv');
  await writeResult(resultOf(['sep=;'], [[true]]), path);
  expect(rowsRead(await readTable(path, { type: { 'sep=;': 'boolean' } }))).toEqual([[true]]);
});

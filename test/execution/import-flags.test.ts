import { writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { readTable } from '../../formats/index.js';
import { open, type Store } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

const TEXT = 'x,y\n1.50,2\n';
const FLAGS = { columns: ['a', 'b'], type: { a: 'text' }, header: true, noDiscover: true } as const;

let store: Store;
let file: string;
beforeEach(async () => {
  const directory = scratch();
  file = `${directory}/t.csv`;
  writeFileSync(file, TEXT);
  store = await open(`${directory}/store`, { create: true });
  onTestFinished(() => store.close());
});

async function imported(table, options) {
  await store.import('t', table, { ...options, replace: true });
  return [...(await store.read('t'))];
}

const refused = (promise, message) =>
  expect(promise).rejects.toMatchObject({ code: 'BAD_OPTION', message: expect.stringMatching(message) });

test('one object of flags serves readTable and import', async () => {
  expect(await imported(await readTable(Readable.from([TEXT]), FLAGS), FLAGS)).toEqual([{ a: '1.50', b: 2 }]);
});

test('flags that only import gets are applied to the file', async () => {
  expect(await imported(await readTable(file), FLAGS)).toEqual([{ a: '1.50', b: 2 }]);
  expect(await imported(await readTable(file, { null: '2' }), FLAGS)).toEqual([{ a: '1.50', b: null }]);
  await refused(imported(await readTable(file), { skip: -1 }), /--skip/);
});

test('a stream or a changed file is not read again', async () => {
  await refused(imported(await readTable(Readable.from([TEXT])), FLAGS), /Pass them to readTable/);
  const table = await readTable(file);
  writeFileSync(file, `${TEXT}3,4\n`);
  await refused(imported(table, FLAGS), /Pass them to readTable/);
  expect(await imported(table, {})).toEqual([{ x: 1.5, y: 2 }]);
});

test('rows from memory take columns, header and type', async () => {
  const arrays = [
    ['x', 'y'],
    ['1.50', 2],
  ];
  expect(await imported(arrays, FLAGS)).toEqual([{ a: '1.50', b: 2 }]);
  expect(await imported(arrays, { header: true })).toEqual([{ x: '1.50', y: 2 }]);
  expect(await imported([{ x: '1.50', y: 2 }], FLAGS)).toEqual([{ a: '1.50', b: 2 }]);
  expect(await imported([{ b: 2 }], FLAGS)).toEqual([{ a: null, b: 2 }]);
  await refused(imported([{ a: 1, b: 2 }], { columns: ['b'] }), /leaves out the key "a"/);
  await refused(imported([[1, 2]], { columns: ['a', 'a'] }), /"a" twice/);
  await refused(imported([{ a: 1 }], { delimiter: ';' }), /in memory/);
});

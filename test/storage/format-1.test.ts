/**
 * fixtures/format-1 was written by format version 1, and every later release must read it. It is never made again once
 * released. `FDB_WRITE_FIXTURE=1` writes the same tables to the folder of the present version, if there is none.
 */
import { cpSync, existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { readTable, writeResult } from '../../formats/index.js';
import { open } from '../../src/index.js';
import { FORMAT_VERSION } from '../../src/storage/records/malformed.js';
import { random, sorted } from '../support/model.js';
import { root, scratch } from '../support/scratch.js';
import { filesOf } from './inspect.js';

const fixture = join(root, 'fixtures/format-1');
const rng = random(1);

/** Every type, and every kind of dictionary page. */
const items = Array.from({ length: 60 }, (_, id) => ({
  id,
  label: id === 7 ? null : `${['crème', 'milk', '😀', ''][id % 4]} of the ${id}th kind`,
  price: (id * id + 25) / 100,
  ratio: Math.sqrt(id + 0.5),
  serial: 2n ** 62n + BigInt(id) ** 9n,
  fresh: id % 3 === 0 ? null : id % 3 === 1,
  made: `2021-0${1 + (id % 9)}-${10 + (id % 17)}`,
  sold: `2022-03-04T05:${10 + (id % 50)}:00`,
}));
/** Repeated rows, and subtrees that are shared. */
const tags = Array.from({ length: 200 }, () => ({ id: rng.below(60), tag: rng.pick(['a', 'b', 'c']) }));
/** Unions that span records. */
const readings = Array.from({ length: 14_000 }, () => ({ id: rng.below(60), reading: rng.below(4000) }));
const TAGGED = 'SELECT * FROM items JOIN tags USING (id)';

const tuplesOf = (rows) => sorted(rows.map(Object.values));
const tagged = tuplesOf(tags.map(({ id, tag }) => ({ ...items[id], tag })));
const answer = async (store, sql) => sorted([...(await store.query(sql)).tuples()]);

beforeAll(async () => {
  const folder = join(root, `fixtures/format-${FORMAT_VERSION}`);
  if (process.env.FDB_WRITE_FIXTURE !== '1' || existsSync(folder)) return;
  mkdirSync(folder);
  const store = await open(join(folder, 'store'), { create: true });
  await store.import('items', items, { type: { made: 'date', sold: 'timestamp' } });
  await store.import('tags', tags);
  await store.import('readings', readings, { ftree: 'id(reading)' });
  await store.compile('tagged', TAGGED);
  await store.compile('nothing', 'SELECT id, label FROM items WHERE id < 0');
  await writeResult(await store.read('tagged'), join(folder, 'tagged.msgpack'));
  await store.close();
});

test('the store gives its rows, and is not changed by that', async () => {
  const before = filesOf(fixture);
  const store = await open(join(fixture, 'store'));
  expect(await store.verify()).toEqual({ ok: true, problems: [] });
  expect(await answer(store, 'SELECT * FROM readings WHERE id = 31')).toEqual(
    tuplesOf(readings.filter(({ id }) => id === 31)),
  );
  const expected = { items: tuplesOf(items), nothing: [], readings: tuplesOf(readings), tagged, tags: tuplesOf(tags) };
  for (const [name, rows] of Object.entries(expected)) {
    expect((await answer(store, `SELECT * FROM ${name}`)).join('\n')).toBe(rows.join('\n'));
  }
  expect((await store.list()).map(({ name, rows }) => [name, rows])).toEqual(
    Object.entries(expected).map(([name, rows]) => [name, BigInt(rows.length)]),
  );
  const { sql, columns } = await store.describe('tagged');
  expect([sql, columns.map(({ type }) => type).join(' ')]).toEqual([
    TAGGED,
    'integer text real real integer boolean date timestamp text',
  ]);
  await store.close();
  expect(filesOf(fixture)).toEqual(before);
});

test('a copy of the store can be written to, and its query compiled again', async () => {
  const path = join(scratch(), 'store');
  cpSync(join(fixture, 'store'), path, { recursive: true });
  const store = await open(path);
  await store.import('tags', [{ id: 3, tag: 'z' }], { replace: true });
  await store.refresh('tagged');
  expect(await answer(store, 'SELECT * FROM tagged')).toEqual(tuplesOf([{ ...items[3], tag: 'z' }]));
  await store.close();
});

test('the export is imported', async () => {
  const store = await open(join(scratch(), 'store'), { create: true });
  expect((await store.import('tagged', await readTable(join(fixture, 'tagged.msgpack')))).sql).toBe(TAGGED);
  expect(await answer(store, 'SELECT * FROM tagged')).toEqual(tagged);
  await store.close();
});

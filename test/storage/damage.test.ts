import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, renameSync, rmSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { Branch, unionsAt, unionsOf } from '../../src/factorisation/factorisation.js';
import { StoreDirectory } from '../../src/storage/store-directory.js';
import { numberDictionary } from '../../src/values/dictionary.js';
import { random } from '../support/model.js';
import { long, scratch } from '../support/scratch.js';
import { databasesIn, filesOf } from './inspect.js';
import { corrupt } from './mutate.js';
import { contentsOf, namedTable, randomFactorisation, storedContents } from './samples.js';

const tables = { first: randomFactorisation(7, 200), second: randomFactorisation(8), third: namedTable(['a'], [[1]]) };
const contents = Object.fromEntries(Object.entries(tables).map(([name, named]) => [name, contentsOf(named)]));
const damageTo = (name) => ({ code: 'STORE_DAMAGED', message: expect.stringContaining(`"${name}" is damaged`) });

async function newStore() {
  const store = await StoreDirectory.open(join(scratch(), 'store'), { create: true });
  for (const name in tables) await store.write(name, tables[name], null);
  return store;
}

function tableFileOf(store, name) {
  const { id, files } = store.find(name);
  return join(store.path, `fdb-data-${id}`, files.find((file) => file.name.endsWith('.ldb')).name);
}

/** Changes the text of both copies of the catalogue, and gives them the checksum of the new text. */
function rewriteCatalogue(path, edit, copies = ['fdb-catalogue-1', 'fdb-catalogue-2']) {
  for (const copy of copies) {
    const checked = edit(readFileSync(join(path, copy), 'utf8').slice('factorised-db 01234567 '.length));
    writeFileSync(join(path, copy), `factorised-db ${crc32(checked).toString(16).padStart(8, '0')} ${checked}`);
  }
}

test('random damage to any file is named by verify, gives no wrong answer, and can be mended', {
  timeout: 3_600_000,
}, async () => {
  const rng = random(2);
  const made = await newStore();
  const { path } = made;
  await made.close();
  const tally = { catalogue: 0, database: 0 };
  for (let round = 0; round < (long ? 2000 : 14); round++) {
    const files = Object.entries(filesOf(path)).filter(([, { size }]) => size > 0);
    const [file] = rng.pick(rng() < 0.3 ? files.filter(([name]) => name.endsWith('.ldb')) : files);
    const original = readFileSync(join(path, file));
    if (rng() < 0.1) rmSync(join(path, file));
    else writeFileSync(join(path, file), corrupt(rng, original));

    const store = await StoreDirectory.open(path);
    const victim = store.entries().find(({ id }) => file.includes(id))?.name;
    tally[victim === undefined ? 'catalogue' : 'database']++;
    for (const name in tables) {
      if (name === victim) await expect(storedContents(store, name)).rejects.toMatchObject(damageTo(name));
      else expect(await storedContents(store, name)).toBe(contents[name]);
    }
    expect(await store.verify()).toMatchObject({ ok: false, problems: [{ name: victim ?? '(catalogue)' }] });
    if (round % 4 === 0) {
      const name = victim ?? 'third';
      if (rng() < 0.5) await store.drop(name);
      await store.write(name, tables[name], null, { replace: true });
      expect([(await store.verify()).ok, databasesIn(path).length]).toEqual([true, 3]);
    } else writeFileSync(join(path, file), original);
    await store.close();
  }
  if (long) console.log(tally);
});

test.each([
  ['cut short', (file) => truncateSync(file, 10)],
  ['overwritten', (file) => writeFileSync(file, readFileSync(file).fill(255, 100))],
])('a table that is %s while it is open is reported', async (_, damage) => {
  const store = await newStore();
  await store.acquire(store.find('first'));
  damage(tableFileOf(store, 'first'));
  await expect(storedContents(store, 'first')).rejects.toMatchObject(damageTo('first'));
  await store.close();
});

test('a new time on a file is not damage, and verify looks past what is loaded', async () => {
  const store = await newStore();
  await store.acquire(store.find('first'));
  utimesSync(tableFileOf(store, 'first'), 1e9, 1e9);
  expect(await storedContents(store, 'first')).toBe(contents.first);
  rmSync(join(tableFileOf(store, 'first'), '..'), { recursive: true });
  expect((await store.verify()).problems).toMatchObject([
    { name: 'first', message: expect.stringContaining('is missing') },
  ]);
  await store.close();
});

test.each([
  ['directory', (path) => mkdirSync(path)],
  ['pipe', (path) => execFileSync('mkfifo', [path])],
])('a %s in the place of a file is damage', async (_, make) => {
  const store = await newStore();
  for (const path of [tableFileOf(store, 'second'), join(store.path, 'fdb-catalogue-1')]) {
    rmSync(path);
    make(path);
  }
  expect((await store.verify()).problems.map(({ name }) => name)).toEqual(['(catalogue)', 'second']);
  await store.drop('second');
  expect((await store.verify()).ok).toBe(true);
  await store.close();
});

test('verify finds a broken invariant under sound checksums', async () => {
  const store = await newStore();
  const { columns, factorisation } = namedTable(['a'], [[1], [2]]);
  const { values, offsets } = unionsAt(factorisation, 'a');
  const unions = unionsOf(numberDictionary('integer', Float64Array.of(2, 1)), values, offsets);
  const branches = new Map([['a', new Branch(unions, null, true)]]);
  await store.write('unsorted', { columns, factorisation: { ...factorisation, branches } }, null);
  expect((await store.verify()).problems).toMatchObject([
    { name: 'unsorted', message: expect.stringContaining('ascend') },
  ]);
  await store.close();
});

test.each([
  ['missing', (path) => rmSync(path)],
  ['damaged', (path) => truncateSync(path, 70)],
])('with both copies of the catalogue %s, nothing is read and nothing is swept', async (_, damage) => {
  const store = await newStore();
  for (const copy of ['fdb-catalogue-1', 'fdb-catalogue-2']) damage(join(store.path, copy));
  const before = filesOf(store.path);
  await expect(StoreDirectory.open(store.path, { create: true })).rejects.toMatchObject({ code: 'STORE_DAMAGED' });
  await expect(store.write('new', tables.third, null)).rejects.toMatchObject({ code: 'STORE_DAMAGED' });
  expect(filesOf(store.path)).toEqual(before);
  await store.close();
});

test.each(['fdb-catalogue-1', 'fdb-catalogue-2'])('when %s is behind, the other counts', async (copy) => {
  const store = await newStore();
  const old = readFileSync(join(store.path, copy));
  await store.write('fourth', tables.third, null);
  writeFileSync(join(store.path, copy), old);
  expect(store.entries()).toHaveLength(4);
  expect((await store.verify()).ok).toBe(true);
  await store.drop('first');
  expect([await storedContents(store, 'fourth'), databasesIn(store.path).length]).toEqual([contents.third, 3]);
  await store.close();
});

test('a newer version is refused, even if only one copy has it', async () => {
  const store = await newStore();
  rewriteCatalogue(store.path, (text) => text.replace(/^1 /, '2 '), ['fdb-catalogue-1']);
  const refusal = { code: 'STORE_TOO_NEW', message: expect.stringContaining('version 2') };
  await expect(StoreDirectory.open(store.path)).rejects.toMatchObject(refusal);
  await expect(store.drop('first')).rejects.toMatchObject(refusal);
  await store.close();
});

test.each([
  ['an id', /"id":"\w+"/, '"id":"../../outside"'],
  ['a file', /"name":"CURRENT"/, '"name":"../../outside"'],
])('%s in the catalogue cannot lead out of the store', async (_, pattern, replacement) => {
  const store = await newStore();
  await store.close();
  rewriteCatalogue(store.path, (text) => text.replace(pattern, replacement));
  await expect(StoreDirectory.open(store.path)).rejects.toMatchObject({ code: 'STORE_DAMAGED' });
});

test('a store that is moved while it is open says so', async () => {
  const store = await newStore();
  renameSync(store.path, `${store.path}-moved`);
  expect(() => store.entries()).toThrow('no longer a store');
  await store.close();
});

import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { decode } from '@msgpack/msgpack';
import { Level } from 'level';
import { describe, expect, test, vi } from 'vitest';
import { withMemoryLimit } from '../../src/errors/memory-budget.js';
import { unionsAt } from '../../src/factorisation/factorisation.js';
import { isHidden, nodesOf } from '../../src/ftree/ftree.js';
import { Catalogue } from '../../src/storage/catalogue.js';
import { SealedDatabase } from '../../src/storage/files/sealed-database.js';
import { writeSealed } from '../../src/storage/files/write-sealed.js';
import { encodeRecords } from '../../src/storage/records/encode-records.js';
import { removeIfEmpty } from '../../src/storage/remove-if-empty.js';
import { StoreDirectory } from '../../src/storage/store-directory.js';
import { scratch } from '../support/scratch.js';
import { databasesIn, filesOf, viewsOf } from './inspect.js';
import { contentsOf, namedTable, randomFactorisation, storedContents } from './samples.js';

const one = namedTable(
  ['a', 'b'],
  [
    [1, 'x'],
    [1, 'x'],
    [2, null],
  ],
);
const two = randomFactorisation(3);

async function storeWith(tables, options = {}) {
  const store = await StoreDirectory.open(join(scratch(), 'store'), { create: true, ...options });
  for (const [name, named] of Object.entries(tables)) await store.write(name, named, { of: name });
  return store;
}

const failsWith = (code, text = '') => expect.objectContaining({ code, message: expect.stringContaining(text) });

describe('writing and reading', () => {
  test('a new opening finds what was written, under any case', async () => {
    const store = await storeWith({ One: one, two });
    await store.close();
    const again = await StoreDirectory.open(store.path);
    expect(again.entries().map(({ name, metadata }) => [name, metadata])).toEqual([
      ['One', { of: 'One' }],
      ['two', { of: 'two' }],
    ]);
    expect(await storedContents(again, 'oNE')).toBe(contentsOf(one));
    expect(await storedContents(again, 'two')).toBe(contentsOf(two));
    expect(await again.verify()).toEqual({ ok: true, problems: [] });
    const onDisk = Object.entries(filesOf(store.path)).filter(([path]) => path.includes(again.find('two').id));
    expect(again.find('two').bytes).toBe(onDisk.reduce((sum, [, { size }]) => sum + size, 0));
    await again.close();
  });

  test('hidden counts get names of their own', async () => {
    const store = await storeWith({ one, copy: one });
    const trees = [one.factorisation.ftree, store.find('one').ftree, store.find('copy').ftree];
    expect(
      new Set(trees.flatMap((tree) => nodesOf(tree).flatMap((node) => node.attributes.filter(isHidden)))).size,
    ).toBe(3);
    await store.close();
  });

  test('a database is LevelDB, and its values are MessagePack that another library reads', async () => {
    const store = await storeWith({ two });
    const copy = join(scratch(), 'copy');
    cpSync(join(store.path, databasesIn(store.path)[0]), copy, { recursive: true });
    const database = new Level(copy, { keyEncoding: 'buffer', valueEncoding: 'buffer', createIfMissing: false });
    const records = await database.iterator().all();
    expect(records.length).toBeGreaterThan(2);
    for (const [number, [key, value]] of records.entries()) {
      expect([key.readUInt32BE(), decode(value)[1]]).toEqual([number, crc32(value.subarray(1, -5), number)]);
    }
    await Promise.all([database.close(), store.close()]);
  });

  test('a database of several tables stays readable when its files are gone', async () => {
    const directory = join(scratch(), 'database');
    const records = encodeRecords(randomFactorisation(3, 300).factorisation, 50);
    const seal = await writeSealed(directory, records, {}, 200);
    expect(seal.tableStarts.length).toBeGreaterThan(4);
    const database = await SealedDatabase.open(directory, seal);
    rmSync(directory, { recursive: true });
    for (const [number, record] of [...records].entries()) expect(database.fetch(number).equals(record)).toBe(true);
    await database.close();
  });

  test('entries keep their identity, and show what others write', async () => {
    const store = await storeWith({ one });
    const other = await StoreDirectory.open(store.path);
    const before = other.entries();
    expect(other.entries()).toBe(before);
    await store.write('two', two, null);
    expect(other.entries().map(({ name }) => name)).toEqual(['one', 'two']);
    expect(other.entries()[0]).toBe(before[0]);
    await store.drop('ONE');
    expect(() => other.find('one')).toThrow(failsWith('UNKNOWN_TABLE'));
    await Promise.all([store.close(), other.close()]);
  });

  test('replacing and dropping free the disk, and a reader finishes on the old data', async () => {
    const store = await storeWith({ t: one, u: one });
    const [entry, unopened] = store.entries();
    const reader = await store.acquire(entry);
    await store.write('T', two, null, { replace: true });
    await store.drop('u');
    expect(databasesIn(store.path)).toHaveLength(1);
    expect(contentsOf({ columns: entry.columns, factorisation: reader.load() })).toBe(contentsOf(one));
    expect(await storedContents(store, 't')).toBe(contentsOf(two));
    await expect(store.acquire(unopened)).rejects.toEqual(failsWith('STORE_CHANGED', '"u"'));
    await store.close();
  });

  test('a write that is stopped leaves nothing', async () => {
    const store = await storeWith({ one });
    const before = filesOf(store.path);
    const stop = new AbortController();
    const options = { replace: true, signal: stop.signal, onProgress: () => stop.abort() };
    await expect(store.write('one', two, null, options)).rejects.toEqual(failsWith('ABORTED'));
    expect(filesOf(store.path)).toEqual(before);
    await store.close();
  });

  test('a drop makes room on a disk that has none for a new catalogue', async () => {
    const store = await storeWith({ one, two });
    const full = Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
    const commit = vi.spyOn(Catalogue.prototype, 'commit').mockRejectedValueOnce(full);
    await expect(store.write('three', one, null)).rejects.toEqual(failsWith('IO_ERROR', 'The disk is full'));
    commit.mockRejectedValueOnce(full);
    await store.drop('two');
    commit.mockRestore();
    expect([store.entries().map(({ name }) => name), databasesIn(store.path).length]).toEqual([['one'], 1]);
    expect((await store.verify()).ok).toBe(true);
    await store.close();
  });

  test('openings in one process, under different spellings, can write at once', async () => {
    const parent = scratch();
    mkdirSync(join(parent, 'store'));
    symlinkSync('store', join(parent, 'link'));
    const paths = ['store', 'link', 'link/../store/.'].map((path) => `${parent}/${path}`);
    const stores = await Promise.all(paths.map((path) => StoreDirectory.open(path, { create: true })));
    const writes = stores.flatMap((store, i) => [store.write(`t${i}`, one, null), store.write('same', two, null)]);
    const failures = (await Promise.allSettled(writes)).flatMap(({ reason }) => reason?.code ?? []);
    expect(failures).toEqual(['NAME_TAKEN', 'NAME_TAKEN']);
    expect(
      stores[1]
        .entries()
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['same', 't0', 't1', 't2']);
    expect((await stores[2].verify()).ok).toBe(true);
    await Promise.all(stores.map((store) => store.close()));
  });

  test('a copied or moved store works, and reading changes nothing', async () => {
    const store = await storeWith({ two });
    await store.close();
    cpSync(store.path, `${store.path}-copy`, { recursive: true });
    renameSync(store.path, `${store.path}-moved`);
    for (const path of [`${store.path}-copy`, `${store.path}-moved`]) {
      const before = filesOf(path);
      const opened = await StoreDirectory.open(path);
      expect(await storedContents(opened, 'two')).toBe(contentsOf(two));
      expect((await opened.verify()).ok).toBe(true);
      expect([filesOf(path), viewsOf(process.pid)]).toEqual([before, []]);
      await opened.close();
    }
  });

  test('closing finishes a write, refuses later calls and leaves what was read', async () => {
    const store = await storeWith({ one });
    const entry = store.find('one');
    const loaded = (await store.acquire(entry)).load();
    const { values } = unionsAt(loaded, 'a');
    const writing = store.write('two', two, null);
    await store.close();
    expect((await writing).name).toBe('two');
    expect([...values]).toEqual([0, 1]);
    expect(() => unionsAt(loaded, 'b').dictionary).toThrow(failsWith('STORE_CLOSED'));
    expect(() => store.entries()).toThrow(failsWith('STORE_CLOSED'));
    for (const call of [store.acquire(entry), store.write('x', one, null), store.drop('one'), store.verify()]) {
      await expect(call).rejects.toEqual(failsWith('STORE_CLOSED'));
    }
    await store.close();
  });
});

describe('memory', () => {
  const large = namedTable(
    ['a'],
    Array.from({ length: 1000 }, (_, i) => [i]),
  );
  const valuesOf = async (store, name) => {
    const reader = await store.acquire(store.find(name));
    const { values } = unionsAt(reader.load(), 'a');
    reader.release();
    return values;
  };

  test('what was used longest ago makes way', async () => {
    const store = await storeWith({ p: large, q: large, r: large }, { memoryLimit: 10_000 });
    const [p, q] = [await valuesOf(store, 'p'), await valuesOf(store, 'q')];
    expect(await valuesOf(store, 'p')).toBe(p);
    await valuesOf(store, 'r');
    expect(await valuesOf(store, 'p')).toBe(p);
    const reloaded = await valuesOf(store, 'q');
    expect([reloaded === q, reloaded]).toEqual([false, q]);
    await store.close();
  });

  test('an array past the budget is refused, and can be read under a larger one', async () => {
    const store = await storeWith({ large });
    const unions = unionsAt((await store.acquire(store.find('large'))).load(), 'a');
    expect(() => withMemoryLimit(1000, () => unions.values)).toThrow(failsWith('OUT_OF_MEMORY'));
    expect(unions.values).toHaveLength(1000);
    await store.close();
  });
});

describe('names', () => {
  test('a taken, unknown or bad name is refused', async () => {
    const store = await storeWith({ Orders: one });
    expect(() => store.checkWritable('ORDERS', false)).toThrow(failsWith('NAME_TAKEN', '"Orders"'));
    expect(() => store.find('ordres')).toThrow(failsWith('UNKNOWN_TABLE', 'Did you mean "Orders"?'));
    await expect(store.drop('other')).rejects.toEqual(failsWith('UNKNOWN_TABLE'));
    for (const name of ['', ' ', 'a\0b', 'a\x1b[2J', 'a\x9b', '\ud800', 'x'.repeat(201), undefined]) {
      await expect(store.write(name, one, null)).rejects.toEqual(failsWith('BAD_NAME'));
    }
    await store.close();
  });

  test('a name is never a path', async () => {
    const names = ['../outside', '..', 'a/b', 'fdb-lock', 'CON', '__proto__', 'é😀'];
    const store = await storeWith({});
    for (const name of names) await store.write(name, one, null);
    expect(store.entries().map(({ name }) => name)).toEqual(names);
    for (const name of names) await store.drop(name);
    expect(Object.keys(filesOf(join(store.path, '..')))).toEqual([
      'store/fdb-catalogue-1',
      'store/fdb-catalogue-2',
      'store/fdb-lock',
    ]);
    await store.close();
  });
});

describe("the user's other files", () => {
  test.each([true, false])('a directory that is not a store is refused untouched (create: %s)', async (create) => {
    const directory = scratch();
    for (const name of ['2024.log', '7.sst', 'CURRENT']) writeFileSync(join(directory, name), 'mine');
    const before = filesOf(directory);
    for (const path of [directory, join(directory, '2024.log'), join(directory, '2024.log/below'), '']) {
      await expect(StoreDirectory.open(path, { create })).rejects.toEqual(failsWith('NOT_A_STORE'));
    }
    expect(filesOf(directory)).toEqual(before);
  });

  test('only `create` makes a store', async () => {
    const directory = scratch();
    for (const path of [directory, join(directory, 'new')]) {
      await expect(StoreDirectory.open(path)).rejects.toEqual(failsWith('NOT_A_STORE', 'no store'));
    }
    expect(readdirSync(directory)).toEqual([]);
  });

  test('files put into a store outlive its writes, and links are not followed', async () => {
    const store = await storeWith({ one });
    const outside = join(store.path, '../outside');
    writeFileSync(outside, 'mine');
    const mine = ['2024.log', '7.sst', 'fdb-data-notes', 'fdb-writer-notes'].map((name) => join(store.path, name));
    for (const path of mine) writeFileSync(path, 'mine');
    rmSync(join(store.path, 'fdb-lock'));
    symlinkSync(`${outside}-new`, join(store.path, 'fdb-lock'));
    symlinkSync(outside, join(store.path, 'fdb-catalogue-1.new'));
    await store.write('one', two, null, { replace: true });
    await store.drop('one');
    for (const path of [outside, ...mine]) expect(readFileSync(path, 'utf8')).toBe('mine');
    expect(existsSync(`${outside}-new`)).toBe(false);
    await store.close();
  });

  test('a store that holds nothing can be taken back, and another opening still writes to it', async () => {
    const store = await storeWith({});
    expect(await removeIfEmpty(store.path)).toBe(true);
    expect(readdirSync(store.path)).toEqual([]);
    rmSync(store.path, { recursive: true });
    await store.write('one', one, null);
    expect(await removeIfEmpty(store.path)).toBe(false);
    expect((await store.verify()).ok).toBe(true);
    await store.drop('one');
    expect(await removeIfEmpty(store.path)).toBe(true);
    await store.close();
  });
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Worker } from 'node:worker_threads';
import { afterAll, expect, test } from 'vitest';
import { viewParents } from '../../src/storage/files/private-view.js';
import { StoreDirectory } from '../../src/storage/store-directory.js';
import { random } from '../support/model.js';
import { bundle, long, scratch } from '../support/scratch.js';
import { applyChange, changeOf, stateAfter, versionContents } from './changes.js';
import { databasesIn, filesOf, viewsOf } from './inspect.js';
import { contentsOf, namedTable, storedContents } from './samples.js';

const program = bundle('test/storage/child.ts');
const small = namedTable(['a'], [[1], [2]]);
const HOUR = 3_600_000;
const children = [];
afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
});

/** Starts child.ts. `ready` settles at its first line, and `ended` with all its lines. */
function start(operands, launcher = []) {
  const [command, ...rest] = [...launcher, process.execPath, program, ...operands];
  const child = spawn(command, rest, { stdio: ['pipe', 'pipe', 'inherit'] });
  children.push(child);
  const said = [];
  const lines = createInterface(child.stdout).on('line', (line) => said.push(JSON.parse(line)));
  const ended = once(child, 'close').then(() => said);
  return { child, ready: Promise.race([once(lines, 'line'), ended]), ended };
}

async function smallStore() {
  const store = await StoreDirectory.open(join(scratch(), 'store'), { create: true });
  await store.write('t', small, null);
  return store;
}

function leftOverIn(store) {
  const own = ['fdb-catalogue-1', 'fdb-catalogue-2', 'fdb-lock', ...store.entries().map(({ id }) => `fdb-data-${id}`)];
  return readdirSync(store.path).filter((name) => !own.includes(name));
}

test('a kill at any moment leaves the old state or the new, and the next writer clears up', {
  timeout: HOUR,
}, async () => {
  const rng = random(1);
  const spare = scratch();
  const tally = { kills: 0, beforeTheStoreExisted: 0, inAWrite: 0, unacknowledgedButDone: 0 };
  let [path, first, next] = ['', 0, 0];
  for (let round = 0; round < (long ? 500 : 4); round++) {
    if (round % 10 === 0) [path, first] = [join(scratch(), 'store'), next];
    const { child, ready, ended } = start(['change', path, String(next), spare]);
    await ready;
    await sleep(rng() * (round % 10 === 0 ? 25 : 120));
    child.kill('SIGKILL');
    next += (await ended).length - 1;
    expect(child.signalCode).not.toBeNull();
    tally.kills++;
    if (!existsSync(join(path, 'fdb-catalogue-1'))) tally.beforeTheStoreExisted++;

    const store = await StoreDirectory.open(path, { create: next === first });
    const state = Object.fromEntries(store.entries().map(({ name, metadata }) => [name, metadata]));
    if (!isDeepStrictEqual(state, stateAfter(first, next))) {
      next++;
      tally.unacknowledgedButDone++;
    }
    expect(state).toEqual(stateAfter(first, next));
    expect(await store.verify()).toEqual({ ok: true, problems: [] });
    for (const name in state) expect(await storedContents(store, name)).toBe(versionContents(state[name].version));
    if (leftOverIn(store).length > 0) tally.inAWrite++;
    // In the other rounds, the next writer is one that will be killed in its turn.
    if (round % 2 === 0) {
      await store.write('sweeper', small, null, { lockTimeout: 0 });
      expect(leftOverIn(store)).toEqual([]);
      await store.drop('sweeper');
    }
    await store.close();
  }
  if (long) {
    expect(tally.inAWrite).toBeGreaterThan(250);
    console.log(tally);
  }
});

test('readers beside a writer that replaces and drops see only whole, correct data', { timeout: HOUR }, async () => {
  const store = await StoreDirectory.open(join(scratch(), 'store'), { create: true });
  const readers = Array.from({ length: long ? 16 : 2 }, () => start(['read', store.path]));
  await Promise.all(readers.map(({ ready }) => ready));
  const changes = long ? 1000 : 16;
  for (let step = 0; step < changes; step++) await applyChange(store, changeOf(step));
  await store.close();
  for (const { child } of readers) child.stdin.end();
  const reports = (await Promise.all(readers.map(({ ended }) => ended))).map((said) => said[1]);
  expect(reports.flatMap(({ wrong }) => wrong)).toEqual([]);
  expect(Math.max(...reports.map(({ versions }) => versions))).toBeGreaterThan(1);
  // None of them closed its store.
  expect(readers.flatMap(({ child }) => viewsOf(child.pid))).toEqual([]);
  const total = (field) => reports.reduce((sum, report) => sum + report[field], 0);
  if (long) console.log({ changes, whole: total('whole'), changed: total('changed') });
});

test('a second writer is told who holds the lock, and goes on when that process dies', async () => {
  const store = await smallStore();
  const { child, ready } = start(['hold', store.path]);
  await ready;
  const holder = `process ${child.pid} on `;
  await expect(store.drop('t', { lockTimeout: 30 })).rejects.toMatchObject({
    code: 'STORE_LOCKED',
    message: expect.stringContaining(holder),
  });
  await expect(store.drop('t', { signal: AbortSignal.timeout(30) })).rejects.toMatchObject({ code: 'ABORTED' });
  expect(await storedContents(store, 't')).toBe(contentsOf(small));
  const notices = [];
  await store.drop('t', { onNotice: (notice) => notices.push(notice) && child.kill('SIGKILL') });
  expect(notices).toEqual([expect.stringContaining(holder)]);
  expect([store.entries(), viewsOf(child.pid)]).toEqual([[], []]);
  await store.close();
});

test('a lock that another thread holds keeps this one out, and stays held against other processes', async () => {
  const store = await smallStore();
  const worker = new Worker(program, { argv: ['hold', store.path] });
  await once(worker, 'message');
  await expect(store.drop('t', { lockTimeout: 30 })).rejects.toMatchObject({ code: 'STORE_LOCKED' });
  const other = start(['hold', store.path]);
  expect(await Promise.race([other.ready, sleep(700, 'waiting')])).toBe('waiting');
  await worker.terminate();
  await other.ready;
  other.child.kill('SIGKILL');
  await Promise.all([other.ended, store.close()]);
});

test('what dead processes left is cleared, even under the id of this one', async () => {
  const store = await smallStore();
  const dead = start(['hold', store.path]);
  await dead.ready;
  dead.child.kill('SIGKILL');
  await dead.ended;
  for (const writer of [`${process.pid}@${hostname()}`, '1@another-machine']) {
    writeFileSync(join(store.path, `fdb-writer-${writer}`), '');
    utimesSync(join(store.path, `fdb-writer-${writer}`), 1e9, 1e9);
  }
  mkdirSync(join(store.path, `fdb-data-${'0'.repeat(24)}`));
  await store.write('u', small, null, { lockTimeout: 0 });
  expect(leftOverIn(store)).toEqual([]);

  mkdirSync(join(viewParents().find(existsSync), `fdb-view-${dead.child.pid}-abcdef`));
  await start(['fill', store.path, '0']).ended;
  expect(viewsOf(dead.child.pid)).toEqual([]);
  await store.close();
});

// A limit on the size of files makes writes fail as a full disk does, and needs no privilege. It counts 512 bytes.
test.each([
  ['the records', 20, 0],
  ['the catalogue', 200, 200_000],
])('with no room for %s, a write fails clearly and leaves the store as it was', async (_, blocks, metadata) => {
  const store = await smallStore();
  const before = filesOf(store.path);
  const limited = ['sh', '-c', `ulimit -f ${blocks} && exec "$@"`, 'sh'];
  const [outcome] = await start(['fill', store.path, String(metadata)], limited).ended;
  expect(outcome).toEqual({
    code: 'IO_ERROR',
    message: expect.stringMatching(/^Cannot store "t" in the store .*file too large/i),
  });
  expect([filesOf(store.path), databasesIn(store.path).length]).toEqual([before, 1]);
  await store.close();
});

test('a store is read without write permission, and writing is refused', async () => {
  const store = await smallStore();
  await store.close();
  const directories = [join(store.path, '..'), store.path, join(store.path, databasesIn(store.path)[0])];
  for (const file of Object.keys(filesOf(store.path))) chmodSync(join(store.path, file), 0o444);
  for (const directory of directories) chmodSync(directory, 0o555);
  const said = await start(['guest', store.path]).ended;
  for (const directory of directories) chmodSync(directory, 0o755);
  const refusal = { code: 'IO_ERROR', message: expect.stringContaining('permission') };
  expect(said).toEqual([contentsOf(small), { ok: true, problems: [] }, refusal, refusal]);
});

/** A process that uses a store, for tests to kill, starve or run many of: `child MODE STORE ARGUMENT...`. */
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort } from 'node:worker_threads';
import { withWritersLock } from '../../src/storage/files/writers-lock.js';
import { StoreDirectory } from '../../src/storage/store-directory.js';
import { applyChange, changeOf, versionContents } from './changes.js';
import { contentsOf, namedTable, storedContents } from './samples.js';

const [mode, path, ...operands] = process.argv.slice(2);
const say = (message) => (parentPort ? parentPort.postMessage(message) : writeSync(1, `${JSON.stringify(message)}\n`));
const outcome = (work) =>
  work.then(
    () => 'done',
    ({ code, message }) => ({ code, message }),
  );

const modes = {
  /** Makes the changes from a given one on, for ever, and says when each is done. */
  async change() {
    // The first use loads LevelDB, which would take most of the time in which the kill is to fall.
    await withWritersLock(operands[1], {}, async () => versionContents(0));
    say('ready');
    const store = await StoreDirectory.open(path, { create: true });
    for (let step = Number(operands[0]); ; step++) {
      await applyChange(store, changeOf(step));
      say(step);
    }
  },

  /** Reads whatever is there until its input closes. Says what it saw. */
  async read() {
    const seen = { whole: 0, changed: 0, wrong: [], versions: new Set() };
    let stopped = false;
    process.stdin
      .on('end', () => {
        stopped = true;
      })
      .resume();
    let store = await StoreDirectory.open(path);
    say('ready');
    for (let round = 0; !stopped; round++) {
      for (const entry of store.entries()) await readEntry(store, entry, seen);
      if (round % 8 === 3) seen.wrong.push(...(await store.verify()).problems);
      if (round % 5 === 4) store = await store.close().then(() => StoreDirectory.open(path));
      await sleep(5);
    }
    say({ ...seen, versions: seen.versions.size });
  },

  /** Holds the writers' lock until it is killed. */
  hold: () => withWritersLock(path, {}, () => sleep(100_000, say('ready'))),

  /** Replaces `t` with about 30 kB that do not compress, and with `operands[0]` bytes of metadata. */
  async fill() {
    const store = await StoreDirectory.open(path);
    const named = namedTable(
      ['a'],
      Array.from({ length: 4000 }, (_, i) => [Math.sin(i)]),
    );
    say(await outcome(store.write('t', named, 'x'.repeat(Number(operands[0])), { replace: true })));
  },

  /** Reads `t` and tries to write, as a user who does not own the store. */
  async guest() {
    // Modules are loaded first, as the guest may not be allowed to read them.
    await storedContents(await StoreDirectory.open(path), 't');
    if (process.getuid() === 0) process.setuid(65534);
    const store = await StoreDirectory.open(path, { create: true });
    say(await storedContents(store, 't'));
    say(await store.verify());
    say(await outcome(store.write('u', namedTable(['a'], [[1]]), null)));
    say(await outcome(store.drop('t')));
  },
};

async function readEntry(store, entry, seen) {
  try {
    const reader = await store.acquire(entry);
    // The writer gets time to drop what is about to be read.
    await sleep(3);
    const contents = contentsOf({ columns: entry.columns, factorisation: reader.load() });
    reader.release();
    if (contents === versionContents(entry.metadata.version)) seen.whole++;
    else seen.wrong.push(entry.metadata);
    seen.versions.add(entry.id);
  } catch (error) {
    if (error.code === 'STORE_CHANGED') seen.changed++;
    else seen.wrong.push(error.message);
  }
}

await modes[mode]();

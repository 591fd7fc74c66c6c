/**
 * The writers' lock is the system's own lock on a file, so it ends with its process, however that ends. Node.js has no
 * call for it, so LevelDB takes it: in a private view whose LOCK is a link to the store's file.
 *
 * Such a lock belongs to a whole process, and is lost when any thread closes the file. So a thread first makes a file
 * named after its process, which keeps the other threads away, and tells other processes who is writing.
 */
import { linkSync, lstatSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Control, checkAborted } from '../../errors/control.js';
import { FdbError } from '../../errors/fdb-error.js';
import { type Database, inPrivateView, openLevel, viewParents } from './private-view.js';
import { LOCK_FILE, WRITER_PREFIX } from './store-files.js';
import { errorCode, isRunning, reasonOf } from './system-error.js';

export interface LockOptions extends Control {
  /** Milliseconds to wait for another writer. */
  readonly lockTimeout?: number;
}

const LOCK_TIMEOUT = 60_000;
const NOTICE_AFTER = 1000;

/** Runs `work` as the only writer of the store. */
export async function withWritersLock<T>(store: string, options: LockOptions, work: () => Promise<T>): Promise<T> {
  const mark = join(store, `${WRITER_PREFIX}${process.pid}@${thisHost()}`);
  const lock = await waitForLock(store, mark, options);
  try {
    for (const writer of writersOf(store))
      if (writer.path !== mark && writer.stale) rmSync(writer.path, { force: true });
    return await work();
  } finally {
    await lock.close().finally(() => rmSync(mark, { force: true }));
  }
}

async function waitForLock(store: string, mark: string, options: LockOptions): Promise<Database> {
  const start = performance.now();
  for (let noticed = false; ; ) {
    checkAborted(options);
    const lock = await tryLock(store, mark);
    if (lock !== null) return lock;
    const waited = performance.now() - start;
    if (waited >= (options.lockTimeout ?? LOCK_TIMEOUT)) {
      throw new FdbError(
        'STORE_LOCKED',
        `The store ${store} is being written by ${holderOf(store)}. Try again when that has finished.`,
      );
    }
    if (!noticed && waited >= NOTICE_AFTER) {
      options.onNotice?.(`Waiting for ${holderOf(store)}, which is writing to ${store}.`);
      noticed = true;
    }
    await sleep(2 + Math.random() * Math.min(10 + waited / 10, 100));
  }
}

async function tryLock(store: string, mark: string): Promise<Database | null> {
  const started = Date.now() - 1000 * process.uptime();
  const marked = lstatSync(mark, { throwIfNoEntry: false });
  // An earlier process may have had this id.
  if (marked !== undefined && marked.mtimeMs < started) rmSync(mark, { force: true });
  if (!createEmpty(mark)) return null;
  try {
    const file = join(store, LOCK_FILE);
    if (lstatSync(file, { throwIfNoEntry: false })?.isFile() === false) rmSync(file, { recursive: true, force: true });
    createEmpty(file);
    return await inPrivateView((view) => lockThrough(view, file), isLocked, [...viewParents(), store]);
  } catch (error) {
    rmSync(mark, { force: true });
    if (isLocked(error)) return null;
    throw error;
  }
}

function lockThrough(view: string, file: string): Promise<Database> {
  (process.platform === 'win32' ? linkSync : symlinkSync)(file, join(view, 'LOCK'));
  return openLevel(view, {});
}

/** `level` says LEVEL_LOCKED too when the file system has no locks, and waiting would not help then. */
function isLocked(error: unknown): boolean {
  return (
    errorCode((error as Error).cause) === 'LEVEL_LOCKED' &&
    !/no locks|not implemented|not supported/i.test(reasonOf(error))
  );
}

/** False if it exists. */
function createEmpty(path: string): boolean {
  try {
    writeFileSync(path, '', { flag: 'wx' });
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

function thisHost(): string {
  return hostname()
    .replace(/[^\w.-]/g, '_')
    .slice(0, 100);
}

interface Writer {
  readonly path: string;
  readonly description: string;
  readonly since: number;
  readonly gone: boolean;
  /** Too old to be an attempt on the lock, which takes a moment. */
  readonly stale: boolean;
}

/** The processes that hold the lock, are trying it, or were killed with it. */
function writersOf(store: string): Writer[] {
  return readdirSync(store).flatMap((name) => {
    const [, pid, host] =
      (name.startsWith(WRITER_PREFIX) && /^(\d+)@([\w.-]*)$/.exec(name.slice(WRITER_PREFIX.length))) || [];
    const path = join(store, name);
    const stats = pid === undefined ? undefined : lstatSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile()) return [];
    const gone = host === thisHost() && !isRunning(Number(pid));
    const stale = gone || Date.now() - stats.mtimeMs > LOCK_TIMEOUT;
    return [{ path, description: `process ${pid} on ${host}`, since: stats.mtimeMs, gone, stale }];
  });
}

function holderOf(store: string): string {
  const writers = writersOf(store).filter(({ gone }) => !gone);
  return writers.sort((a, b) => a.since - b.since)[0]?.description ?? 'another process';
}

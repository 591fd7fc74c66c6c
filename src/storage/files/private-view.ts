/**
 * LevelDB writes to every directory that it opens, and admits one process. So it is opened in a temporary directory
 * that links to the store's files, and which is removed as soon as LevelDB has those open.
 */
import { lstatSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Level } from 'level';
import { FdbError } from '../../errors/fdb-error.js';
import { isRunning, reasonOf } from './system-error.js';

export type Database = Level<Buffer, Buffer> & { compactRange(from: Buffer, to: Buffer): Promise<void> };

let level: typeof import('level') | undefined;

export async function openLevel(directory: string, options: object): Promise<Database> {
  level ??= createRequire(import.meta.url)('level') as typeof import('level');
  const settings = { keyEncoding: 'buffer', valueEncoding: 'buffer', compression: false, ...options };
  const database = new level.Level<Buffer, Buffer>(directory, settings);
  await database.open();
  return database as Database;
}

/** Keys are the records' numbers, in four big-endian bytes. */
export function keyOfRecord(number: number): Buffer {
  const key = Buffer.alloc(4);
  key.writeUInt32BE(number);
  return key;
}

/** Where views go, in order of preference. Opening flushes several files, which costs nothing in memory. */
export function viewParents(): string[] {
  return process.platform === 'linux' ? ['/dev/shm', tmpdir()] : [tmpdir()];
}

const VIEW_NAME = /^fdb-view-(\d+)-\w{6}$/;
const live = new Set<string>();
const swept = new Set<string>();

/**
 * Runs `open` on a new empty directory, and removes that afterwards. If `open` fails with an error that is not
 * `final`, it is tried once more in the next place, since the first may be full or forbidden.
 */
export async function inPrivateView<T>(
  open: (view: string) => Promise<T>,
  final: (error: unknown) => boolean,
  parents = viewParents(),
): Promise<T> {
  const [parent, ...others] = parents;
  let view: string | undefined;
  try {
    view = newView(parent);
    if (live.size === 0) process.once('exit', removeLiveViews);
    live.add(view);
    return await open(view);
  } catch (error) {
    if (final(error) || others.length === 0) throw error;
    return await inPrivateView(open, final, others);
  } finally {
    if (view !== undefined && removeView(view)) live.delete(view);
    if (live.size === 0) process.off('exit', removeLiveViews);
  }
}

function newView(parent: string): string {
  try {
    if (!swept.has(parent)) sweepViews(parent);
    swept.add(parent);
    return mkdtempSync(join(parent, `fdb-view-${process.pid}-`));
  } catch (cause) {
    throw new FdbError(
      'IO_ERROR',
      `Cannot make a temporary directory in ${parent} (${reasonOf(cause)}). Set TMPDIR to one that you can write to.`,
      { cause },
    );
  }
}

/** Fails where open files cannot be removed. The view is then removed at exit, or swept later. */
function removeView(view: string): boolean {
  try {
    rmSync(view, { recursive: true, force: true });
    return true;
  } catch {
    return false;
  }
}

function removeLiveViews(): void {
  for (const view of live) removeView(view);
}

/** Removes the views of this user's processes that were killed in the moment of opening. */
function sweepViews(parent: string): void {
  for (const name of readdirSync(parent)) {
    const pid = VIEW_NAME.exec(name)?.[1];
    if (pid === undefined || isRunning(Number(pid))) continue;
    const stats = lstatSync(join(parent, name), { throwIfNoEntry: false });
    if (stats?.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid)) removeView(join(parent, name));
  }
}

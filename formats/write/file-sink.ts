import { constants, rmSync, type Stats } from 'node:fs';
import { access, type FileHandle, open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { cannotWrite, type Sink } from './sink.js';

/** Files being written, removed if the process exits under them. */
const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

function remember(path: string): void {
  if (unfinished.size === 0) process.on('exit', removeUnfinished);
  unfinished.add(path);
}

function forget(path: string): void {
  if (unfinished.delete(path) && unfinished.size === 0) process.off('exit', removeUnfinished);
}

/**
 * Writes a hidden file beside `path` and renames it when it is complete. Until then whatever has that name is
 * untouched, and afterwards its permissions live on. `path` must not be a symbolic link.
 */
export async function fileSink(path: string, name: string, replaced: Stats | null): Promise<Sink> {
  if (replaced !== null) await access(path, constants.W_OK);
  // Machines that share a directory can have equal process ids.
  const partial = join(dirname(path), `.fdb-${process.pid}-${Math.random().toString(36).slice(2)}.partial`);
  const handle = await open(partial, 'wx', replaced === null ? 0o666 : replaced.mode & 0o700);
  remember(partial);
  const sink = handleSink(handle, name, partial);
  return {
    ...sink,
    async finish() {
      if (replaced !== null) await inherit(handle, replaced);
      const length = await sink.finish();
      await rename(partial, path).catch((error) => Promise.reject(cannotWrite(name, error)));
      forget(partial);
      return length;
    },
    async discard() {
      await sink.discard();
      await rm(partial, { force: true }).catch(() => {});
      forget(partial);
    },
  };
}

/** As far as this user and this file system allow. */
async function inherit(handle: FileHandle, { uid, gid, mode }: Stats): Promise<void> {
  await handle
    .chown(uid, gid)
    .catch(() => handle.chown(-1, gid))
    .catch(() => {});
  await handle.chmod(mode & 0o777).catch(() => {});
}

/** Writes straight to an open file or device, and closes it. */
export function handleSink(handle: FileHandle, name: string, disk: string | null): Sink {
  let length = 0;
  const explain = (error: unknown): Promise<never> => Promise.reject(cannotWrite(name, error));
  return {
    name,
    terminal: null,
    disk,
    async write(bytes) {
      for (let at = 0; at < bytes.length; ) at += (await handle.write(bytes, at).catch(explain)).bytesWritten;
      length += bytes.length;
    },
    finish: () => handle.close().then(() => length, explain),
    discard: () => handle.close().catch(() => {}),
  };
}

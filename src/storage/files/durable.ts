import { constants, openSync } from 'node:fs';
import { open, rm } from 'node:fs/promises';
import { errorCode } from './system-error.js';

/** Opens a file for reading, without waiting for ever if a pipe is in its place. */
export function openForReading(path: string): number {
  return openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
}

/** Writes a new file through to the disk. What was at `path` is removed first, so a link there is not followed. */
export async function writeDurably(path: string, bytes: Uint8Array): Promise<void> {
  await remove(path);
  const file = await open(path, 'wx');
  try {
    await file.writeFile(bytes);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Flushes a file, or the names in a directory, to the disk. */
export async function sync(path: string): Promise<void> {
  try {
    const file = await open(path, 'r');
    await file.sync().finally(() => file.close());
  } catch (error) {
    // Some systems, Windows among them, cannot flush a directory or a file that is open only for reading.
    if (!['EINVAL', 'ENOTSUP', 'EISDIR', 'EPERM'].includes(errorCode(error) ?? '')) throw error;
  }
}

export function remove(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true });
}

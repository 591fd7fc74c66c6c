import { FdbError } from '../../errors/fdb-error.js';

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** What an error says, with its cause, which is where `level` puts the reason. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.cause instanceof Error ? error.cause.message : error.message;
}

const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/ENOSPC|EDQUOT|no space left|quota exceeded/i, 'The disk is full: free some space and try again.'],
  [/EFBIG|file too large/i, 'Raise the limit on the size of a file, or use another disk.'],
  [/EROFS|read-only file system/i, 'The disk is read-only: copy the store to one that is not.'],
  [/EACCES|EPERM|permission denied|not permitted/i, 'Ask for permission, or use a store of your own.'],
  [/ESTALE|stale file/i, 'Another machine has just changed the store: try again.'],
  [/EMFILE|ENFILE|too many open files/i, 'Raise the limit on open files (ulimit -n).'],
];

/** A failure of the system or of LevelDB as an IO_ERROR. Other errors come back as they are. */
export function ioError(error: unknown, doing: string): unknown {
  if (error instanceof FdbError || !/^(E[A-Z]+$|LEVEL_)/.test(errorCode(error) ?? '')) return error;
  const reason = reasonOf(error);
  const remedy =
    REMEDIES.find(([pattern]) => pattern.test(reason))?.[1] ?? 'Check the path and the disk, and try again.';
  return new FdbError('IO_ERROR', `Cannot ${doing} (${reason}). ${remedy}`, { cause: error });
}

/** Whether a failure to read a file of a store means that the file is bad, and not that this process may not read it. */
export function meansDamage(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'EISDIR', 'ELOOP', 'EIO', 'ENXIO'].includes(errorCode(error) ?? '');
}

/** Whether a process of this machine has this id. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

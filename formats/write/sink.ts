import { FdbError } from '../../src/errors/fdb-error.js';
import type { Terminal } from './encoder.js';

/** Where bytes go. Every sink is either finished or discarded. */
export interface Sink {
  /** For messages. */
  readonly name: string;
  readonly terminal: Terminal | null;
  /** A path on the file system that the bytes take room on. Null for a pipe or a device. */
  readonly disk: string | null;
  /** Resolves when the sink has no more use for `bytes`. One write at a time. */
  write(bytes: Uint8Array): Promise<void>;
  /** Makes the output complete, and returns its length. */
  finish(): Promise<number>;
  /** Takes back what can be taken back. Never fails. */
  discard(): Promise<void>;
}

const NO_ROOM = 'Free some space, write a slice with --part, or use --format msgpack, which stays factorised.';
const ELSEWHERE = 'Choose another path.';

const EXPLANATIONS: Readonly<Record<string, string>> = {
  ENOENT: 'its directory does not exist. Create the directory, or choose another path.',
  ENOTDIR: `part of the path is not a directory. ${ELSEWHERE}`,
  EISDIR: 'it is a directory. Name a file inside it.',
  EACCES: `there is no permission to write the file or its directory. ${ELSEWHERE}`,
  EPERM: `there is no permission to write the file or its directory. ${ELSEWHERE}`,
  EROFS: `the file system is read-only. ${ELSEWHERE}`,
  ELOOP: `its symbolic links form a loop. ${ELSEWHERE}`,
  ENAMETOOLONG: 'the name is too long. Choose a shorter one.',
  ENOSPC: `the disk is full. ${NO_ROOM}`,
  EDQUOT: `the disk quota is used up. ${NO_ROOM}`,
  EFBIG: 'the file is larger than the system allows. Write it in slices with --part.',
  EPIPE: 'the reader closed the pipe.',
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null)?.code;
}

/** The system's error stays as the `cause`, so a closed pipe shows as `cause.code === 'EPIPE'`. */
export function cannotWrite(name: string, cause: unknown): FdbError {
  if (cause instanceof FdbError) return cause;
  const explanation = EXPLANATIONS[errorCode(cause) ?? ''] ?? `${cause instanceof Error ? cause.message : cause}.`;
  return new FdbError('IO_ERROR', `Cannot write ${name}: ${explanation}`, { cause });
}

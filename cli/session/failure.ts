import { type ErrorCode, FdbError } from '../../src/errors/fdb-error.js';
import type { Screen } from './screen.js';

const STATUSES: Partial<Record<ErrorCode, number>> = {
  BAD_OPTION: 2,
  STORE_DAMAGED: 3,
  STORE_TOO_NEW: 3,
  ABORTED: 130,
};

/** Thrown by a command that has already said what went wrong. */
export class ReportedFailure extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`exit status ${status}`);
    this.status = status;
  }
}

/** Says what went wrong, with no stack trace unless FDB_DEBUG is set, and returns the exit status. */
export function reportFailure(error: unknown, screen: Screen, place = ''): number {
  if (error instanceof ReportedFailure) return error.status;
  screen.error(place + messageOf(error));
  if (process.env.FDB_DEBUG) console.error(error);
  return (error instanceof FdbError && STATUSES[error.code]) || 1;
}

function messageOf(error: unknown): string {
  if (error instanceof FdbError) return error.message;
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof Error && 'syscall' in error) {
    return `${message}. Check the path, its permissions and the free space.`;
  }
  if (error instanceof RangeError && /allocation failed|invalid typed array length/i.test(message)) {
    return 'The memory ran out. Select fewer columns or rows, or close other programs.';
  }
  return `${message}\nThis is a fault in fdb. Run it again with FDB_DEBUG=1, and report what that prints.`;
}

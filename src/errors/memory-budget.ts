import { totalmem } from 'node:os';
import { FdbError } from './fdb-error.js';
import { LIMITS } from './limits.js';

/** Half of the memory that the process may use, and at most 8 GiB. */
export function defaultMemoryLimit(): number {
  const available = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  return Math.min(Math.floor(available / 2), 8 * 2 ** 30);
}

let limit = 0;

/** Runs synchronous work under a memory budget in bytes. */
export function withMemoryLimit<T>(bytes: number, work: () => T): T {
  const outer = limit;
  limit = bytes;
  try {
    return work();
  } finally {
    limit = outer;
  }
}

/** Call before making arrays whose size is not bounded by the input's. Throws if they would not fit. */
export function claimMemory(entries: number, bytesPerEntry: number): void {
  limit ||= defaultMemoryLimit();
  const bytes = entries * bytesPerEntry;
  if (bytes > limit) {
    throw new FdbError(
      'OUT_OF_MEMORY',
      `This needs at least ${megabytes(bytes)} for ${entries.toLocaleString('en')} values, past the memory budget of ` +
        `${megabytes(limit)}. Select fewer columns or rows, or raise the budget with --memory-limit.`,
    );
  }
  if (entries > LIMITS.entries) {
    throw new FdbError(
      'LIMIT_EXCEEDED',
      `One f-tree node would hold ${entries.toLocaleString('en')} values, past the limit of ` +
        `${LIMITS.entries.toLocaleString('en')}. Select fewer columns or rows.`,
    );
  }
}

function megabytes(bytes: number): string {
  return `${Math.ceil(bytes / 2 ** 20).toLocaleString('en')} MiB`;
}

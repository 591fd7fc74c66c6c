import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { FdbError } from './fdb-error.js';
import { LIMITS } from './limits.js';

/** Half of the memory that the process may use, and at most 8 GiB. */
export function defaultMemoryLimit(): number {
  return Math.min(Math.floor(machineMemory() / 2), 8 * 2 ** 30);
}

function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

/** A claim below this is not worth comparing with what the process already holds. */
const SMALL = 2 ** 26;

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
  if (bytes > SMALL && process.memoryUsage.rss() + bytes > 0.9 * machineMemory()) {
    throw noRoom(bytes, 'the machine', 'Select fewer columns or rows.');
  }
  if (entries > LIMITS.entries) {
    throw new FdbError(
      'LIMIT_EXCEEDED',
      `One f-tree node would hold ${entries.toLocaleString('en')} values, past the limit of ` +
        `${LIMITS.entries.toLocaleString('en')}. Select fewer columns or rows.`,
    );
  }
}

/** As `claimMemory`, for strings, bigints and plain arrays. They live on Node's heap, which ends the process when full. */
export function claimHeap(entries: number, bytesPerEntry: number): void {
  claimMemory(entries, bytesPerEntry);
  const bytes = entries * bytesPerEntry;
  if (bytes > SMALL && bytes > getHeapStatistics().total_available_size) {
    throw noRoom(bytes, "Node's heap", 'Select fewer columns or rows, or raise --max-old-space-size in NODE_OPTIONS.');
  }
}

function noRoom(bytes: number, where: string, remedy: string): FdbError {
  return new FdbError(
    'OUT_OF_MEMORY',
    `This needs ${megabytes(bytes)} more than is in use, which ${where} does not have. ${remedy}`,
  );
}

function megabytes(bytes: number): string {
  return `${Math.ceil(bytes / 2 ** 20).toLocaleString('en')} MiB`;
}

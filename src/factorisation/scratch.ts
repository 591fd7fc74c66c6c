/**
 * Memory for the arrays of one query, used again by the next. Fresh pages cost more than most loops over them, and
 * the garbage collector returns an array's memory too late for the next query to find it.
 *
 * A scratch array is valid until `withScratch` returns. Whatever outlives that must be made `withoutScratch`, or
 * copied. Outside `withScratch`, and once the memory is used up, these are ordinary arrays.
 */
const BYTES = 32 * 2 ** 20;
/** A larger array is often room for the worst case, whose unused pages cost nothing unless they are cleared. */
const MOST_BYTES = 4 * 2 ** 20;

let memory: ArrayBuffer | null = null;
/** Null while scratch memory is not in use. */
let used: number | null = null;

export function withScratch<T>(work: () => T): T {
  memory ??= new ArrayBuffer(BYTES);
  return during(0, work);
}

export function withoutScratch<T>(work: () => T): T {
  return during(null, work);
}

function during<T>(start: number | null, work: () => T): T {
  const outer = used;
  used = start;
  try {
    return work();
  } finally {
    used = outer;
  }
}

export function isScratch(array: ArrayLike<unknown> | null): boolean {
  return ArrayBuffer.isView(array) && array.buffer === memory;
}

/** Where `bytes` of scratch memory start, or -1. */
function take(bytes: number): number {
  if (used === null || bytes > MOST_BYTES || used + bytes > BYTES) return -1;
  const start = used;
  used += (bytes + 7) & ~7;
  return start;
}

/** Zeros. */
export function integers(length: number): Int32Array {
  const start = take(4 * length);
  return start < 0 ? new Int32Array(length) : new Int32Array(memory as ArrayBuffer, start, length).fill(0);
}

/** Zeros. */
export function doubles(length: number): Float64Array {
  const start = take(8 * length);
  return start < 0 ? new Float64Array(length) : new Float64Array(memory as ArrayBuffer, start, length).fill(0);
}

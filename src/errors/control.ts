import { FdbError } from './fdb-error.js';

export interface Progress {
  /** What is being done, such as `reading gene.csv.gz`. */
  readonly phase: string;
  readonly done: number;
  /** Null where it cannot be known. */
  readonly total: number | null;
  readonly unit: 'bytes' | 'rows' | 'steps';
}

/** How a caller follows and stops long work. */
export interface Control {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Receives one-line remarks that are not errors. */
  readonly onNotice?: (notice: string) => void;
}

export function checkAborted(control: Control): void {
  if (control.signal?.aborted) {
    throw new FdbError('ABORTED', 'Stopped on request. Nothing was changed.', { cause: control.signal.reason });
  }
}

import type { OutputFormat } from '../../formats/write/output-formats.js';
import type { WorkOptions } from '../../src/execution/options.js';
import { usageError } from '../arguments/flag.js';
import type { Screen } from './screen.js';
import { guard } from './signals.js';
import type { StoreHandle } from './store-handle.js';

/** What one run of a command works with. */
export interface Context {
  readonly store: StoreHandle;
  readonly screen: Screen;
  /** To be passed to the library: the signal, the guard, and the callbacks for progress and notices. */
  readonly control: WorkOptions;
  /** What the shell's `.format` chose for results that go to standard output. */
  readonly format?: OutputFormat;
  readonly inShell?: boolean;
}

/** Call before reading standard input for a `-`. */
export function claimInput({ inShell }: Context): void {
  if (inShell) throw usageError('The shell is itself reading standard input, so - cannot stand for it. Name a file.');
}

export function controlFor(screen: Screen, signal: AbortSignal): WorkOptions {
  return {
    signal,
    guard,
    onProgress: (progress) => screen.progress.show(progress),
    onNotice: (notice) => screen.notice(notice),
  };
}

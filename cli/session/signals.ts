import { constants } from 'node:os';
import { Script } from 'node:vm';
import { FdbError } from '../../src/errors/fdb-error.js';

const OTHER_SIGNALS = ['SIGTERM', 'SIGHUP'] as const;
/** How long the work has to notice a signal and clear up. */
const GRACE_MS = 5000;

const ending = new AbortController();
let onCtrlC: (() => void) | null = null;
let endedBy: NodeJS.Signals | null = null;

/** Aborted once the process is to end early: by a signal, or because no one reads its output any more. */
export const processEnding: AbortSignal = ending.signal;

/** From here on a signal aborts the work, which clears up; then `exitIfSignalled` ends the process. */
export function watchSignals(): void {
  for (const signal of ['SIGINT', ...OTHER_SIGNALS] as const) process.on(signal, receive);
}

export function endEarly(): void {
  ending.abort();
}

/** Dies of the signal that was received, so that a calling script stops too. */
export function exitIfSignalled(): void {
  const signal = endedBy;
  if (signal === null) return;
  process.on('exit', () => process.removeAllListeners(signal).kill(process.pid, signal));
  process.exit(128 + constants.signals[signal]);
}

/** While `work` runs, Ctrl-C aborts only its signal, and the process lives on. */
export async function catchingCtrlC<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const own = new AbortController();
  const abort = (): void => own.abort();
  onCtrlC = abort;
  processEnding.addEventListener('abort', abort);
  try {
    return await work(own.signal);
  } finally {
    onCtrlC = null;
    processEnding.removeEventListener('abort', abort);
  }
}

let guarding = false;
let call: Script | undefined;
const WORK = Symbol.for('fdb.work');

/**
 * Runs synchronous work so that Ctrl-C breaks into it, which no listener could.
 * For the same reason the other signals keep their default meaning meanwhile, and end the process at once.
 */
export function guard<T>(work: () => T): T {
  if (guarding) return work();
  call ??= new Script(`globalThis[Symbol.for('${WORK.description}')]()`);
  const watched = OTHER_SIGNALS.filter((signal) => process.listeners(signal).includes(receive));
  for (const signal of watched) process.off(signal, receive);
  Reflect.set(globalThis, WORK, work);
  guarding = true;
  try {
    return call.runInThisContext({ breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException | null)?.code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    receive('SIGINT');
    throw new FdbError('ABORTED', 'Stopped on request. Nothing was changed.');
  } finally {
    guarding = false;
    Reflect.deleteProperty(globalThis, WORK);
    for (const signal of watched) process.on(signal, receive);
  }
}

function receive(signal: NodeJS.Signals): void {
  if (signal === 'SIGINT' && onCtrlC !== null) onCtrlC();
  else if (endedBy === null) {
    endedBy = signal;
    endEarly();
    setTimeout(exitIfSignalled, GRACE_MS);
  }
}

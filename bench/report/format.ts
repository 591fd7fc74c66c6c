import type { Run } from '../measure/timing.js';

/** Stands where nothing was measured. */
export const NONE = '–';

export function rounded(number: number, digits = 3): string {
  return number.toLocaleString('en', { maximumSignificantDigits: digits });
}

export function whole(number: number | bigint | string): string {
  return (typeof number === 'string' ? BigInt(number) : number).toLocaleString('en');
}

export function factor(times: number): string {
  return `${rounded(times)}×`;
}

export function percent(fraction: number): string {
  return `${rounded(100 * fraction, 2)}%`;
}

export function duration(ms: number): string {
  return ms < 999.5 ? `${rounded(ms)} ms` : `${rounded(ms / 1000)} s`;
}

export function size(bytes: number | null): string {
  if (bytes === null) return NONE;
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${rounded(bytes / 1000 ** power)} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

export function time(run: Run | null): string {
  return run === null ? NONE : `${run.stopped ? '> ' : ''}${duration(run.ms)}`;
}

/** How many times as fast we are. A stopped peer counts with the time that it ran. */
export function ratioOf(ours: Run, theirs: Run): number {
  return theirs.ms / ours.ms;
}

export function ratio(ours: Run, theirs: Run | null): string {
  return theirs === null ? NONE : `${theirs.stopped ? '> ' : ''}${factor(ratioOf(ours, theirs))}`;
}

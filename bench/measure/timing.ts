export interface Run {
  readonly ms: number;
  /** The engine was stopped, or ran out of room, after `ms`. Its real time is longer. */
  readonly stopped: boolean;
}

/** The median of some runs. */
export interface Timing extends Run {
  readonly runs: number;
}

export interface Repeats {
  /** At most this many runs of each contestant. */
  readonly runs: number;
  /** A contestant is not run again once its runs have taken this long. */
  readonly budgetMs: number;
}

export type Contestant = () => Promise<Run>;

export function median(numbers: readonly number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

export function mean(numbers: readonly number[]): number {
  return sum(numbers) / numbers.length;
}

export async function timed<T>(work: () => T | Promise<T>): Promise<Run & { readonly value: T }> {
  const start = performance.now();
  const value = await work();
  return { ms: performance.now() - start, stopped: false, value };
}

export function timingOf(runs: readonly Run[]): Timing {
  return { ms: median(runs.map(({ ms }) => ms)), stopped: runs.some(({ stopped }) => stopped), runs: runs.length };
}

/** Runs the contestants in turn, so that a change in the machine's load falls on all. Each runs at least once. */
export async function inTurn(contestants: readonly Contestant[], repeats: Repeats): Promise<Timing[]> {
  const runs = contestants.map((): Run[] => []);
  for (let round = 0; round < repeats.runs; round++) {
    for (const [i, contestant] of contestants.entries()) {
      if (runs[i].at(-1)?.stopped || sum(runs[i].map(({ ms }) => ms)) >= repeats.budgetMs) continue;
      const { ms, stopped } = await contestant();
      runs[i].push({ ms, stopped });
    }
  }
  return runs.map(timingOf);
}

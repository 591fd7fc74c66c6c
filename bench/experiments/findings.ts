import { mean } from '../measure/timing.js';
import type { Table } from '../report/figures.js';
import { factor } from '../report/format.js';

/** One of the paper's findings, beside what was measured. */
export interface Finding {
  readonly claim: string;
  readonly measured: string;
  readonly holds: boolean;
}

/** `judge` is called only if there are samples; otherwise the finding is left out. */
export function finding<T>(
  claim: string,
  samples: readonly T[],
  judge: (samples: readonly T[]) => [measured: string, holds: boolean],
): Finding[] {
  if (samples.length === 0) return [];
  const [measured, holds] = judge(samples);
  return [{ claim, measured, holds }];
}

export function findingTable(findings: readonly Finding[]): Table {
  return {
    head: ['The paper finds', 'Here', 'Holds'],
    rows: findings.map(({ claim, measured, holds }) => [claim, measured, holds ? 'yes' : 'no']),
  };
}

export function factorRange(factors: readonly number[]): string {
  return `${factor(Math.min(...factors))} to ${factor(Math.max(...factors))}`;
}

/** The exponent of the power law that fits these [x, y] best, by least squares on their logarithms. */
export function exponent(pairs: readonly (readonly [number, number])[]): number {
  const [xs, ys] = [0, 1].map((axis) => {
    const logarithms = pairs.map((pair) => Math.log(pair[axis]));
    return logarithms.map((logarithm) => logarithm - mean(logarithms));
  });
  return mean(xs.map((x, i) => x * ys[i])) / mean(xs.map((x) => x * x));
}

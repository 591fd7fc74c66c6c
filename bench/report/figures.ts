import type { TopLevelSpec } from 'vega-lite';
import type { Run } from '../measure/timing.js';
import { duration, factor, ratioOf } from './format.js';

export interface Table {
  readonly head: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export interface Chart {
  /** The file's name in docs/charts, without `.svg`. */
  readonly name: string;
  readonly description: string;
  readonly spec: TopLevelSpec;
}

/** A string is a paragraph. All text is plain: it is escaped where it is written. */
export type Block = string | Table | Chart;

export interface Target {
  readonly work: string;
  readonly target: string;
  readonly measured: string;
  readonly met: boolean;
}

/** What a section shows, on the terminal and in the docs. */
export interface Figures {
  readonly blocks: readonly Block[];
  readonly targets: readonly Target[];
  /** One line for each case in which a peer does better. */
  readonly losses: readonly string[];
}

export function nothingMeasured(reason: string): Figures {
  return { blocks: [`Nothing was measured: ${reason}.`], targets: [], losses: [] };
}

export function atLeast(work: string, times: number, least: number, what: string): Target {
  return { work, target: `at least ${factor(least)} ${what}`, measured: factor(times), met: times >= least };
}

export function atMost(work: string, times: number, most: number, what: string): Target {
  return { work, target: `at most ${factor(most)} ${what}`, measured: factor(times), met: times <= most };
}

export function within(work: string, ms: number, mostMs: number): Target {
  return { work, target: `at most ${duration(mostMs)}`, measured: duration(ms), met: ms <= mostMs };
}

/** A line for `losses` if the peer was faster, else none. */
export function lossTo(peer: string, work: string, ours: Run, theirs: Run | null): string[] {
  if (theirs === null || theirs.stopped || theirs.ms >= ours.ms) return [];
  return [`${work}: ${peer} is ${factor(1 / ratioOf(ours, theirs))} as fast`];
}

import type { FlatTable } from '../../values/flat-table.js';

/** What each stage may spend. The aim is for discovery to add less time than the rest of a file's import takes. */
export const STEPS_PER_CELL = { proposal: 2, probes: 3, check: 6, polish: 3 } as const;

/** Enough for a thorough search of a table so small that storing it is all of the import's time. */
const LEAST_STEPS = 200_000;

/**
 * How much work a search may still do, in steps of about one array access. Steps are counted, not timed, so that
 * one table always gets one f-tree.
 */
export class Budget {
  #steps: number;

  constructor(table: FlatTable, stepsPerCell: number) {
    this.#steps = LEAST_STEPS + stepsPerCell * table.rows * table.columns.length;
  }

  get spent(): boolean {
    return this.#steps <= 0;
  }

  allows(steps: number): boolean {
    return steps <= this.#steps;
  }

  charge(steps: number): void {
    this.#steps -= steps;
  }
}

/** Times the queries of a workload on a factorisation that is not stored yet. */

import { FdbError } from '../errors/fdb-error.js';
import { countRows } from '../factorisation/count.js';
import { openCursor } from '../factorisation/cursor.js';
import type { Factorisation } from '../factorisation/factorisation.js';
import { collectStatistics } from '../optimiser/collect-statistics.js';
import type { WorkOptions } from './options.js';
import { answer } from './plan/answer.js';
import type { Source } from './plan/run.js';
import { guarded, loaded, type Workspace } from './session.js';
import { inQuery, type Workload, type WorkloadQuery } from './workload-queries.js';

/** A query is run again, and its best time taken, until it has had this many runs or this long. */
const REPEATS = { runs: 5, ms: 50 } as const;

/** Rows read of each answer. The rest take about as long over any f-tree. */
const ROWS_READ = 1000;

const TOO_SLOW = Symbol('too slow');

export interface Trial {
  readonly space: Workspace;
  readonly workload: Workload;
  /** The other tables. */
  readonly sources: ReadonlyMap<string, Source>;
  readonly options: WorkOptions;
}

/** Milliseconds for all the queries. Infinite if they run out of memory, or are stopped for passing `limit`. */
export function timeWorkload(trial: Trial, table: Factorisation, limit = Number.POSITIVE_INFINITY): number {
  const load = (): Factorisation => table;
  const source: Source = {
    statistics: collectStatistics(table),
    imported: false,
    rows: countRows(table),
    load,
    loadRange: load,
  };
  const sources = new Map(trial.sources).set(trial.workload.name, source);
  let total = 0;
  for (const query of trial.workload.queries) {
    let best = Number.POSITIVE_INFINITY;
    for (let run = 0, spent = 0; run < REPEATS.runs && spent < REPEATS.ms; run++) {
      // A first run also compiles code and loads other tables, so it is given time to spare.
      const ms = timeQuery({ ...trial, sources }, query, 2 * (limit - total) + REPEATS.ms);
      spent += run === 0 && ms < 20 * REPEATS.ms ? 0 : ms;
      best = Math.min(best, ms);
    }
    total += best;
    if (total > limit) return Number.POSITIVE_INFINITY;
  }
  return total;
}

function timeQuery({ space, sources, options }: Trial, { number, statement }: WorkloadQuery, limit: number): number {
  const elapsed = stopwatch();
  const onProgress = (): void => {
    if (elapsed() > limit) throw TOO_SLOW;
  };
  try {
    guarded(space, options, () => {
      const { rows } = answer({
        statement,
        sources,
        options: { signal: options.signal, onProgress },
        purpose: 'query',
      });
      const cursor = openCursor(loaded(rows));
      for (let read = 0; read < ROWS_READ && cursor.next() >= 0; ) read++;
    });
  } catch (error) {
    if (error === TOO_SLOW || (error instanceof FdbError && error.code === 'OUT_OF_MEMORY')) {
      return Number.POSITIVE_INFINITY;
    }
    throw inQuery(number, error);
  }
  return elapsed();
}

/** The clock also counts other processes' turns, and processor time also counts other threads, so take the lesser. */
function stopwatch(): () => number {
  const [start, usage] = [performance.now(), process.cpuUsage()];
  return () => {
    const { user, system } = process.cpuUsage(usage);
    return Math.min(performance.now() - start, user + system > 0 ? (user + system) / 1000 : Number.POSITIVE_INFINITY);
  };
}

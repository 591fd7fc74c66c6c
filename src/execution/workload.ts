/**
 * `compile --workload`: lifts the columns that the queries filter, group and sort by to the top of the f-tree, and
 * keeps what makes them faster. The queries are really run, since their time depends on more than the sizes of nodes.
 */
import { FdbError } from '../errors/fdb-error.js';
import type { Factorisation } from '../factorisation/factorisation.js';
import { minimise } from '../factorisation/minimise.js';
import { storedValues } from '../factorisation/sizes.js';
import { formatFTree } from '../ftree/text.js';
import type { WorkOptions } from './options.js';
import { guarded, pause, type Workspace, withTables } from './session.js';
import { Swapper } from './stored-shape-swap.js';
import type { Workload } from './workload-queries.js';
import { type Trial, timeWorkload } from './workload-timing.js';

/** An f-tree may store this many times the values of the smallest, or this many values if that is more. */
const ROOM = { times: 4, values: 100_000 } as const;

/** Another f-tree is taken only if it is this many times as fast, and saves this long on each query. */
const GAIN = { times: 1.25, ms: 0.05 } as const;

/** Columns that are lifted for one query, times that the best f-tree is built on, and f-trees tried in all. */
const MOST = { columns: 3, rounds: 3, trials: 24 } as const;

interface Timed {
  readonly table: Factorisation;
  readonly ms: number;
  /** The columns that were lifted to make it. */
  readonly lifted: readonly string[];
}

/** `smallest`, or the same relation minimised over an f-tree that answers the workload faster. */
export function shapeForWorkload(
  space: Workspace,
  workload: Workload,
  smallest: Factorisation,
  options: WorkOptions,
): Promise<Factorisation> {
  return withTables(
    space,
    () => workload,
    async (_, { sources }) => {
      const trial = { space, workload, sources, options };
      const { best, tried } = await search(trial, smallest);
      // Both again, now that all the code that they use is compiled.
      const before = timeWorkload(trial, smallest);
      const after = best.table === smallest ? before : timeWorkload(trial, best.table);
      const chosen = after < timeToBeat(workload, before) ? best.table : smallest;
      options.onNotice?.(report(workload, { smallest, chosen, before, after, tried }));
      return chosen;
    },
  );
}

function timeToBeat({ queries }: Workload, ms: number): number {
  return Math.min(ms / GAIN.times, ms - GAIN.ms * queries.length);
}

async function search(trial: Trial, smallest: Factorisation): Promise<{ best: Timed; tried: number }> {
  const { workload, options } = trial;
  const seen = new Set([formatFTree(smallest.ftree)]);
  let best: Timed = { table: smallest, ms: timeWorkload(trial, smallest), lifted: [] };
  for (let round = 0; round < MOST.rounds; round++) {
    const start = best;
    for (const lifted of liftsAfter(start.lifted, workload).slice(0, MOST.trials)) {
      if (seen.size > MOST.trials) break;
      await pause(options);
      options.onProgress?.({ phase: 'trying f-trees on the workload', done: seen.size, total: null, unit: 'steps' });
      const table = lift(trial, start.table, lifted, Math.max(ROOM.times * storedValues(smallest), ROOM.values), seen);
      if (table === null) continue;
      const limit = timeToBeat(workload, best.ms);
      const ms = timeWorkload(trial, table, limit);
      if (ms < limit) best = { table, ms, lifted };
    }
    if (best === start) break;
  }
  return { best, tried: seen.size };
}

/** Lists of columns to put on top, under those already there: each column alone, then all that one query uses. */
function liftsAfter(lifted: readonly string[], { queries }: Workload): string[][] {
  const wishes = queries.map(({ columns }) => columns.filter((column) => !lifted.includes(column)));
  const votes = new Map<string, number>();
  for (const wish of wishes) {
    for (const [rank, column] of wish.entries()) votes.set(column, (votes.get(column) ?? 0) + 1 / (rank + 1));
  }
  const singles = [...votes].sort((a, b) => b[1] - a[1]).map(([column]) => [column]);
  const together = wishes.filter((wish) => wish.length > 1).map((wish) => wish.slice(0, MOST.columns));
  return [...singles.slice(0, MOST.trials / 2), ...together].map((columns) => [...lifted, ...columns]);
}

/** Null if the f-tree was seen before, or takes more than `room` values. */
function lift(
  { space, options }: Trial,
  input: Factorisation,
  columns: readonly string[],
  room: number,
  seen: Set<string>,
): Factorisation | null {
  try {
    return guarded(space, options, () => {
      const raised = new Swapper(Number.POSITIVE_INFINITY, 2 * room).raise(input, columns);
      if (raised === null || storedValues(raised) > room || seen.has(formatFTree(raised.ftree))) return null;
      seen.add(formatFTree(raised.ftree));
      return minimise(raised);
    });
  } catch (error) {
    if (error instanceof FdbError && error.code === 'OUT_OF_MEMORY') return null;
    throw error;
  }
}

interface Outcome {
  readonly smallest: Factorisation;
  readonly chosen: Factorisation;
  readonly before: number;
  readonly after: number;
  readonly tried: number;
}

function report({ queries }: Workload, { smallest, chosen, before, after, tried }: Outcome): string {
  const subject = queries.length === 1 ? "The workload's query takes" : `The workload's ${queries.length} queries take`;
  const figure = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 2 });
  const time = (ms: number): string => (Number.isFinite(ms) ? `${figure(ms)} ms` : 'more memory than there is');
  if (chosen === smallest) {
    const others = tried === 1 ? 'No other promised to be' : `Of ${tried} f-trees tried, no other was clearly`;
    return `Kept the smallest f-tree, ${formatFTree(chosen.ftree)}. ${subject} ${time(before)} on it. ${others} faster.`;
  }
  const gain = Number.isFinite(before) ? `, so ${figure(before / after)} times as fast` : '';
  const size = figure(storedValues(chosen) / storedValues(smallest));
  return (
    `Chose the f-tree ${formatFTree(chosen.ftree)}. ${subject} ${time(after)} on it and ${time(before)} on the ` +
    `smallest${gain}, for ${size} times the stored values.`
  );
}

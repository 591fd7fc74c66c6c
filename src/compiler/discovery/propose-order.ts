/** The guessing half of discovery: a column order in which the table's dependencies will show. */
import type { EncodedColumn } from '../../values/dictionary.js';
import { type Budget, STEPS_PER_CELL } from './budget.js';
import { likelyDependants } from './likely-dependants.js';
import { planOrder } from './plan-order.js';
import { MOST_PROBES, Probes } from './probes.js';

/** The probes keep counts for every set of the columns that they watch. */
const MOST_WATCHED = 14;
/** With more free columns, those that cannot be watched would outweigh whatever the probes found. */
const MOST_FREE = 40;

/** The positions of all the columns, in the order proposed. There must be rows. */
export function proposeOrder(columns: readonly EncodedColumn[], budget: Budget): number[] {
  const positions = [...columns.keys()];
  // A column can determine only those with no more values than it has.
  const finestFirst = positions.toSorted((a, b) => fineness(columns[b], b) - fineness(columns[a], a));
  const key = positions.find((position) => servesAsKey(columns[position], position));
  if (key !== undefined) return [...new Set([key, ...finestFirst])];

  const dependants = likelyDependants(columns, budget);
  const { free, determined } = rolesOf(columns, dependants, finestFirst);
  const watched = [...free, ...determined].slice(0, watchable(budget));
  let planned: number[] = [];
  if (free.length > 1 && watched.length > 2 && free.length <= MOST_FREE) {
    const watchedColumns = watched.map((position) => columns[position]);
    const probes = new Probes(watchedColumns, STEPS_PER_CELL.probes * columns.length);
    const sets = watched.map((position) =>
      watched.reduce((set, other, i) => (dependants[position].has(other) ? set | (1 << i) : set), 0),
    );
    planned = planOrder(probes, sets, budget).map((i) => watched[i]);
  }

  const order = new Set<number>();
  for (const position of [...planned, ...free]) {
    order.add(position);
    if (dependants[position].size === 0) continue;
    for (const other of finestFirst) if (dependants[position].has(other)) order.add(other);
  }
  return [...new Set([...order, ...finestFirst])];
}

/** A column's number of values. Ties go to the likelier join column: the table's first, then an integer. */
function fineness({ dictionary }: EncodedColumn, position: number): number {
  return dictionary.size + (position === 0 ? 0.5 : 0) + (dictionary.type === 'integer' ? 0.25 : 0);
}

/** Under a key every value is held once. A measurement that happens to be unique is nothing to join on, though. */
function servesAsKey({ dictionary, codes }: EncodedColumn, position: number): boolean {
  return dictionary.size === codes.length && (position === 0 || ['integer', 'text'].includes(dictionary.type));
}

interface Roles {
  /** Columns that no other determines, in the table's order. Of several that determine each other, the finest. */
  readonly free: number[];
  /** Columns that a finer one determines. One of these may still be what two parts of the table were joined on. */
  readonly determined: number[];
}

function rolesOf(columns: readonly EncodedColumn[], dependants: readonly Set<number>[], finestFirst: number[]): Roles {
  const deciders = columns.map((): number[] => []);
  for (const [position, set] of dependants.entries()) for (const other of set) deciders[other].push(position);
  const ranks = new Map(finestFirst.map((position, rank) => [position, rank]));
  const isFiner = (a: number, b: number): boolean => (ranks.get(a) as number) < (ranks.get(b) as number);
  const isTwin = (position: number): boolean =>
    deciders[position].some((other) => isFiner(other, position) && dependants[position].has(other));
  const isFree = (position: number): boolean => deciders[position].every((other) => dependants[position].has(other));
  // What most columns determine is all but constant, and tells the probes nothing.
  const isDull = (position: number): boolean => 2 * deciders[position].length > columns.length;
  return {
    free: [...columns.keys()].filter((position) => isFree(position) && !isTwin(position)),
    determined: finestFirst.filter((position) => !isFree(position) && !isTwin(position) && !isDull(position)),
  };
}

/** How many columns the probes can watch, at a cost that leaves most of the budget for the search. */
function watchable(budget: Budget): number {
  let count = MOST_WATCHED;
  while (count > 0 && !budget.allows(2 ** count * MOST_PROBES * 16)) count--;
  return count;
}

/** Holds the stored tables of one statement open while it runs. */
import { setImmediate } from 'node:timers/promises';
import { checkAborted } from '../errors/control.js';
import { FdbError } from '../errors/fdb-error.js';
import { withMemoryLimit } from '../errors/memory-budget.js';
import { Branch, branchOf, emptyFactorisation, unionsOf } from '../factorisation/factorisation.js';
import type { Rows } from '../factorisation/rows.js';
import { isScratch } from '../factorisation/scratch.js';
import { Tally } from '../factorisation/tally.js';
import type { Weights } from '../factorisation/weights.js';
import { keyOf, nodesOf } from '../ftree/ftree.js';
import type { CatalogueEntry, Reader, StoreDirectory } from '../storage/store-directory.js';
import type { ColumnType } from '../values/value.js';
import { metadataOf } from './metadata.js';
import type { WorkOptions } from './options.js';
import type { Source } from './plan/run.js';

/** An open store, and the memory that one piece of work on it may take. */
export interface Workspace {
  readonly directory: StoreDirectory;
  readonly memoryLimit: number;
}

/** Runs synchronous work under the memory budget and the caller's guard. */
export function guarded<T>({ memoryLimit }: Workspace, options: WorkOptions, work: () => T): T {
  checkAborted(options);
  try {
    return withMemoryLimit(memoryLimit, () => (options.guard ? options.guard(work) : work()));
  } catch (error) {
    if (error instanceof RangeError && /call stack/.test(error.message)) {
      throw new FdbError(
        'LIMIT_EXCEEDED',
        'The f-tree has a path too deep for this work. Compile the columns that it needs into a table of their own.',
        { cause: error },
      );
    }
    if (!(error instanceof RangeError && /allocation failed|Invalid typed array length/.test(error.message)))
      throw error;
    throw new FdbError('OUT_OF_MEMORY', 'The machine has no memory left for this. Select fewer columns or rows.', {
      cause: error,
    });
  }
}

/** Lets a timer or a signal handler run between two stretches of work, and stops if one has aborted. */
export async function pause(options: WorkOptions): Promise<void> {
  if (options.signal !== undefined) await setImmediate();
  checkAborted(options);
}

/** Each table as an empty relation over its f-tree: all that planning needs. */
export function emptySources(entries: readonly CatalogueEntry[]): Map<string, Source> {
  return new Map(
    entries.map((entry) => {
      const types = new Map(entry.columns.map(({ name, type }) => [name, type]));
      const load = () => emptyFactorisation(entry.ftree, (name) => types.get(name) as ColumnType);
      return [entry.name, sourceOf(entry, { load, loadRange: load })];
    }),
  );
}

function sourceOf(entry: CatalogueEntry, { load, loadRange }: Pick<Reader, 'load' | 'loadRange'>): Source {
  const { statistics, recipe, rows } = metadataOf(entry);
  return { statistics, rows: BigInt(rows), imported: recipe.sql === null, load, loadRange };
}

export interface Held {
  readonly sources: ReadonlyMap<string, Source>;
  /** The size of the records fetched so far, since each was opened. */
  bytesRead(): number;
}

/** A table that is replaced between being looked up and being opened is looked up again, this many times. */
const ATTEMPTS = 8;

/** Opens the tables that `lookUp` names, for as long as `work` takes. */
export async function withTables<Found extends { readonly entries: readonly CatalogueEntry[] }, T>(
  { directory }: Workspace,
  lookUp: () => Found | Promise<Found>,
  work: (found: Found, held: Held) => T | Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    const found = await lookUp();
    const opened = await Promise.allSettled(found.entries.map((entry) => directory.acquire(entry)));
    const readers = opened.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []));
    try {
      const failure = opened.find((outcome) => outcome.status === 'rejected')?.reason;
      if (failure instanceof FdbError && failure.code === 'STORE_CHANGED' && attempt < ATTEMPTS) continue;
      if (failure !== undefined) throw failure;
      const sources = new Map(found.entries.map((entry, i) => [entry.name, sourceOf(entry, readers[i])]));
      return await work(found, {
        sources,
        bytesRead: () => readers.reduce((sum, reader) => sum + reader.bytesRead, 0),
      });
    } finally {
      for (const reader of readers) reader.release();
    }
  }
}

/** The same rows, in arrays that need neither the store nor scratch memory any longer. */
export function loaded(rows: Rows): Rows {
  const kept = <Held extends Weights | Int32Array | null>(array: Held): Held =>
    isScratch(array) ? (array?.slice() as Held) : array;
  const branches = new Map<string, Branch>();
  for (const node of nodesOf(rows.factorisation.ftree)) {
    const branch = branchOf(rows.factorisation, node);
    const { unions, links, tight } = branch;
    const held = unions instanceof Tally ? [unions.counts] : [unions.values, unions.offsets];
    // Reading the dictionary loads it.
    const copy =
      unions instanceof Tally
        ? new Tally(unions.unionCount, kept(unions.counts))
        : unionsOf(unions.dictionary, kept(unions.values), kept(unions.offsets));
    const passing = held.some(isScratch) || isScratch(links);
    branches.set(keyOf(node), passing ? new Branch(copy, kept(links), tight) : branch);
  }
  return { ...rows, factorisation: { ...rows.factorisation, branches } };
}

import { existsSync, readdirSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { FdbError } from '../errors/fdb-error.js';
import type { CatalogueEntry } from './catalogue-entry.js';
import { type Copy, decodeEntries, encodeCatalogue, readCopy, readHead } from './catalogue-file.js';
import { remove, sync, writeDurably } from './files/durable.js';
import { CATALOGUES, DRAFT_SUFFIX, isDatabaseDirectory } from './files/store-files.js';
import { errorCode, ioError } from './files/system-error.js';
import { FORMAT_VERSION } from './records/malformed.js';

export interface CatalogueState {
  readonly generation: number;
  readonly entries: readonly CatalogueEntry[];
  /** The first bytes of the copies in which the next write will show. */
  readonly heads: readonly string[];
  /** The first copy is the one that counts, and the second is not behind it. */
  readonly settled: boolean;
  /** What is wrong with a copy, such as `fdb-catalogue-2 is missing`. One that is only behind is not wrong. */
  readonly faults: readonly string[];
}

/** The list of a store's factorisations. It is kept twice, and the sound copy of the higher generation counts. */
export class Catalogue {
  readonly #paths: readonly string[];
  #state: CatalogueState | undefined;

  /** With `creating`, a store that is taken back by `removeIfEmpty` goes on looking empty. */
  constructor(
    private readonly store: string,
    private readonly creating = false,
  ) {
    this.#paths = CATALOGUES.map((name) => join(store, name));
  }

  /** The state now. While no one has written, this reads a few bytes and returns the same object. */
  current(): CatalogueState {
    const state = this.#state;
    return state?.heads.every((head, copy) => readHead(this.#paths[copy]) === head) ? state : this.read();
  }

  /** The state now, from both copies in full. */
  read(): CatalogueState {
    let copies: Copy[];
    try {
      copies = this.#paths.map(readCopy);
    } catch (error) {
      throw ioError(error, `read the store ${this.store}`);
    }
    const known = this.#state?.entries ?? [];
    const sound = copies.filter((copy) => copy.kind === 'sound').sort((a, b) => b.generation - a.generation);
    this.#checkVersion(copies, sound.length === 0);
    for (const [rank, chosen] of sound.entries()) {
      const decoded = decodeEntries(chosen.json, known);
      if (decoded === null) continue;
      const { generation } = chosen;
      const same =
        this.#state !== undefined &&
        decoded.length === known.length &&
        decoded.every((entry, at) => entry === known[at]);
      const usable: readonly Copy[] = sound.slice(rank);
      const faults = copies.flatMap((copy, at) =>
        // Creating a store may stop between its two copies.
        usable.includes(copy) || (copy.kind === 'missing' && at === 1 && generation === 0)
          ? []
          : [`${CATALOGUES[at]} is ${copy.kind === 'missing' ? 'missing' : 'damaged'}`],
      );
      const heads = copies.slice(0, chosen === copies[0] ? 1 : 2).map(({ head }) => head);
      const settled = chosen === copies[0] && usable.every((copy) => copy.head === chosen.head);
      this.#state = { generation, entries: same ? known : decoded, heads, settled, faults };
      return this.#state;
    }
    const error = this.#unreadable(copies);
    if (error.code === 'NOT_A_STORE' && this.creating && this.#state?.entries.length === 0) return this.#state;
    throw error;
  }

  /** Whether the directory has a catalogue, sound or not. */
  exists(): boolean {
    return this.#paths.some((path) => existsSync(path));
  }

  /**
   * Makes `entries` the state, durably. Only for the holder of the writers' lock. Both copies are on the disk before
   * either takes its place, so a full disk changes nothing.
   */
  async commit(generation: number, entries: readonly CatalogueEntry[]): Promise<void> {
    const bytes = encodeCatalogue(generation, entries);
    const drafts = this.#paths.map((path) => writeDurably(path + DRAFT_SUFFIX, bytes));
    // The name of a new database has to reach the disk before a catalogue that lists it.
    const steps = await Promise.allSettled([...drafts, sync(this.store)]);
    for (const step of steps) if (step.status === 'rejected') throw step.reason;
    for (const path of this.#paths) await replace(path);
    await sync(this.store);
  }

  /** The same, for a disk with no room for the drafts: the second copy makes way, and is left for the next commit. */
  async commitInPlaceOfSpare(generation: number, entries: readonly CatalogueEntry[]): Promise<void> {
    const [first, second] = this.#paths;
    await Promise.all([second, second + DRAFT_SUFFIX].map(remove));
    await writeDurably(first + DRAFT_SUFFIX, encodeCatalogue(generation, entries));
    await replace(first);
    await sync(this.store);
  }

  /** A higher version counts even in a copy that fails its checksum, if there is nothing better to go by. */
  #checkVersion(copies: readonly Copy[], noneSound: boolean): void {
    for (const copy of copies) {
      if (copy.kind !== 'newer' || !(copy.intact || noneSound)) continue;
      throw new FdbError(
        'STORE_TOO_NEW',
        `The store ${this.store} has format version ${copy.version}, and this factorised-db reads up to version ` +
          `${FORMAT_VERSION}. Upgrade factorised-db.`,
      );
    }
  }

  #unreadable(copies: readonly Copy[]): FdbError {
    const absent = copies.every(({ kind }) => kind === 'missing');
    if (absent && !(existsSync(this.store) && readdirSync(this.store).some(isDatabaseDirectory))) {
      return new FdbError('NOT_A_STORE', `There is no longer a store at ${this.store}. Open it where it is now.`);
    }
    return new FdbError(
      'STORE_DAMAGED',
      `The store ${this.store} is damaged: both copies of its catalogue (${CATALOGUES.join(' and ')}) are missing or ` +
        'damaged. Restore one from a backup, or import into a new store.',
    );
  }
}

async function replace(path: string): Promise<void> {
  try {
    await rename(path + DRAFT_SUFFIX, path);
  } catch (error) {
    if (errorCode(error) !== 'EISDIR') throw error;
    await remove(path);
    await rename(path + DRAFT_SUFFIX, path);
  }
}

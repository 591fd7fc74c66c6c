import { accessSync, constants, existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Control, checkAborted } from '../errors/control.js';
import { FdbError } from '../errors/fdb-error.js';
import { defaultMemoryLimit, withMemoryLimit } from '../errors/memory-budget.js';
import type { NamedFactorisation } from '../factorisation/factorisation.js';
import { nameKey } from '../values/names.js';
import { Catalogue } from './catalogue.js';
import { type CatalogueEntry, decodeEntry, entryDocument } from './catalogue-entry.js';
import { databaseDirectory, newDatabaseId } from './files/store-files.js';
import { ioError } from './files/system-error.js';
import { writeSealed } from './files/write-sealed.js';
import type { LockOptions } from './files/writers-lock.js';
import { checkLoaded } from './loader/check-loaded.js';
import { locateStore } from './locate-store.js';
import { closedError, OpenFactorisation } from './open-factorisation.js';
import { type Reader, ReaderPool } from './reader-pool.js';
import { encodeRecords } from './records/encode-records.js';
import { encodeSchema } from './records/schema.js';
import { checkFree, unknownName } from './table-names.js';
import { transact } from './transaction.js';

export type { CatalogueEntry, Reader };

export interface WriteOptions extends LockOptions {
  readonly replace?: boolean;
}

export interface Problem {
  /** That of the damaged factorisation, or `(catalogue)`. */
  readonly name: string;
  readonly message: string;
}

/** A store: a catalogue, and one sealed LevelDB database for each factorisation. docs/storage.md describes it. */
export class StoreDirectory {
  readonly #catalogue: Catalogue;
  readonly #readers: ReaderPool;
  #entries: readonly CatalogueEntry[] = [];
  #byName = new Map<string, CatalogueEntry>();
  /** Settles when the writes that were asked for so far have ended. */
  #writes: Promise<unknown> = Promise.resolve();
  #closed = false;

  private constructor(
    /** The real path. */
    readonly path: string,
    private readonly memoryLimit: number,
    private readonly create: boolean,
  ) {
    this.#catalogue = new Catalogue(path, create);
    this.#readers = new ReaderPool((entry) => this.#open(entry), memoryLimit);
  }

  static async open(path: string, options: { create?: boolean; memoryLimit?: number } = {}): Promise<StoreDirectory> {
    const { create = false, memoryLimit = defaultMemoryLimit() } = options;
    const store = new StoreDirectory(await locateStore(path, create), memoryLimit, create);
    store.entries();
    return store;
  }

  /** What the store holds now. While that does not change, this is quick and returns the same objects. */
  entries(): readonly CatalogueEntry[] {
    this.#checkOpen();
    const { entries } = this.#catalogue.current();
    if (entries !== this.#entries) {
      this.#entries = entries;
      this.#byName = new Map(entries.map((entry) => [nameKey(entry.name), entry]));
      this.#readers.keepOnly(entries);
    }
    return entries;
  }

  find(name: string): CatalogueEntry {
    const entries = this.entries();
    return this.#byName.get(nameKey(String(name))) ?? unknownName(String(name), entries);
  }

  /** Fails with STORE_CHANGED if the entry was replaced or dropped before it could be opened: look it up again. */
  async acquire(entry: CatalogueEntry): Promise<Reader> {
    this.#checkOpen();
    return this.#readers.acquire(entry);
  }

  /** Refuses now what `write` would refuse after the work was done. */
  checkWritable(name: string, replace = false): void {
    checkFree(name, replace, this.entries());
    try {
      if (existsSync(this.path)) accessSync(this.path, constants.W_OK);
    } catch (error) {
      throw ioError(error, `write to the store ${this.path}`);
    }
  }

  /** Stores a minimised factorisation. `metadata` is any JSON. */
  async write(
    name: string,
    named: NamedFactorisation,
    metadata: unknown,
    options: WriteOptions = {},
  ): Promise<CatalogueEntry> {
    const { columns, factorisation } = named;
    this.checkWritable(name, options.replace);
    const schema = encodeSchema({ columns, ftree: factorisation.ftree });
    const id = newDatabaseId();
    let written!: CatalogueEntry;
    await this.#change(`store "${name}" in`, options, async (entries) => {
      checkFree(name, options.replace ?? false, entries);
      const seal = await writeSealed(join(this.path, databaseDirectory(id)), encodeRecords(factorisation), options);
      checkAborted(options);
      // This throws for an entry that could not be read back, which would make the whole catalogue unreadable.
      written = decodeEntry(entryDocument(name, id, schema, seal, metadata));
      const replaced = entries.findIndex((entry) => nameKey(entry.name) === nameKey(name));
      return replaced < 0 ? [...entries, written] : entries.with(replaced, written);
    });
    return this.#entries.find((entry) => entry.id === id) ?? written;
  }

  /** Works on a damaged factorisation too. */
  async drop(name: string, options: LockOptions = {}): Promise<void> {
    this.find(name);
    await this.#change(`drop "${name}" from`, options, async (entries) => {
      const kept = entries.filter((entry) => nameKey(entry.name) !== nameKey(name));
      return kept.length < entries.length ? kept : unknownName(name, entries);
    });
  }

  /** Checks every checksum and every invariant, from the disk and not from what is loaded. */
  async verify(control: Control = {}): Promise<{ ok: boolean; problems: Problem[] }> {
    this.#checkOpen();
    const { entries, faults } = this.#catalogue.read();
    const problems = faults.map((fault) => ({
      name: '(catalogue)',
      message: `One copy of the catalogue of ${this.path} is bad: ${fault}. The other is in use, and the next write mends it.`,
    }));
    for (const [done, entry] of entries.entries()) {
      control.onProgress?.({ phase: 'verifying', done, total: entries.length, unit: 'steps' });
      checkAborted(control);
      try {
        await this.#verifyEntry(entry);
      } catch (error) {
        if (!(error instanceof FdbError) || !['STORE_DAMAGED', 'STORE_CHANGED'].includes(error.code)) throw error;
        if (error.code === 'STORE_DAMAGED') problems.push({ name: entry.name, message: error.message });
      }
    }
    return { ok: problems.length === 0, problems };
  }

  /** Waits for the writes that were asked for. Later calls fail with STORE_CLOSED. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#writes;
    await this.#readers.close();
  }

  #checkOpen(): void {
    if (this.#closed) throw closedError(this.path);
  }

  async #open(entry: CatalogueEntry): Promise<OpenFactorisation> {
    try {
      return await OpenFactorisation.open(this.path, entry);
    } catch (error) {
      if (this.#catalogue.current().entries.some(({ id }) => id === entry.id)) throw error;
      throw new FdbError(
        'STORE_CHANGED',
        `"${entry.name}" was replaced or dropped while it was being opened. Try again.`,
      );
    }
  }

  async #verifyEntry(entry: CatalogueEntry): Promise<void> {
    const opened = await this.#open(entry);
    try {
      const problem = withMemoryLimit(this.memoryLimit, () => checkLoaded(opened.loader.factorisation));
      if (problem !== null) throw opened.damaged(problem);
    } finally {
      await opened.close();
    }
  }

  async #change(doing: string, options: LockOptions, change: Parameters<typeof transact>[3]): Promise<void> {
    const done = this.#writes.then(async () => {
      if (this.create && this.#catalogue.current().entries.length === 0) await locateStore(this.path, true);
      await transact(this.path, this.#catalogue, options, change);
    });
    this.#writes = done.catch(() => {});
    try {
      await done;
    } catch (error) {
      throw ioError(error, `${doing} the store ${this.path}`);
    }
    if (!this.#closed) this.entries();
  }
}

import { join } from 'node:path';
import { FdbError } from '../errors/fdb-error.js';
import { claimMemory } from '../errors/memory-budget.js';
import type { CatalogueEntry } from './catalogue-entry.js';
import { SealedDatabase } from './files/sealed-database.js';
import { databaseDirectory } from './files/store-files.js';
import { ioError } from './files/system-error.js';
import { Loader } from './loader/loader.js';
import { Malformed } from './records/malformed.js';
import type { RecordSource } from './records/record.js';

/** A stored factorisation whose database is open, with what has been loaded from it. */
export class OpenFactorisation implements RecordSource {
  readonly bytes: number;
  /** The size of all the records fetched so far. */
  bytesRead = 0;
  #database: SealedDatabase | null;
  #loader: Loader | undefined;

  private constructor(
    private readonly store: string,
    private readonly entry: CatalogueEntry,
    database: SealedDatabase,
  ) {
    this.bytes = entry.bytes;
    this.#database = database;
  }

  static async open(store: string, entry: CatalogueEntry): Promise<OpenFactorisation> {
    try {
      return new OpenFactorisation(
        store,
        entry,
        await SealedDatabase.open(join(store, databaseDirectory(entry.id)), entry),
      );
    } catch (error) {
      if (error instanceof Malformed) throw damaged(store, entry, error.message);
      throw ioError(error, `read "${entry.name}" in the store ${store}`);
    }
  }

  get loader(): Loader {
    this.#loader ??= new Loader(this.entry, this, (bytes) => claimMemory(Math.ceil(bytes / 4), 4));
    return this.#loader;
  }

  get heldBytes(): number {
    return this.#loader?.heldBytes ?? 0;
  }

  /** Lets go of what was loaded. Whoever still holds some of it can go on using that. */
  forget(): void {
    this.#loader = undefined;
  }

  fetch(number: number): Buffer {
    if (this.#database === null) throw closedError(this.store);
    try {
      const record = this.#database.fetch(number);
      this.bytesRead += record.length;
      return record;
    } catch (error) {
      throw ioError(error, `read "${this.entry.name}" in the store ${this.store}`);
    }
  }

  damaged(reason: string): FdbError {
    return damaged(this.store, this.entry, reason);
  }

  async close(): Promise<void> {
    const database = this.#database;
    this.#database = null;
    this.forget();
    await database?.close();
  }
}

function damaged(store: string, { name, id }: CatalogueEntry, reason: string): FdbError {
  return new FdbError(
    'STORE_DAMAGED',
    `"${name}" is damaged, in ${join(store, databaseDirectory(id))}: ${reason}. ` +
      'Refresh it, import it again with --replace, or drop it.',
  );
}

export function closedError(store: string): FdbError {
  return new FdbError('STORE_CLOSED', `The store ${store} has been closed. Open it again.`);
}

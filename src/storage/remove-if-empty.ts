import { readdir, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { FdbError } from '../errors/fdb-error.js';
import { Catalogue } from './catalogue.js';
import { remove } from './files/durable.js';
import { CATALOGUES, isDatabaseDirectory, LOCK_FILE } from './files/store-files.js';
import { errorCode } from './files/system-error.js';
import { withWritersLock } from './files/writers-lock.js';

/**
 * Removes the files of a store that holds nothing, unless someone is writing to it, and says whether it did.
 * The directory stays. Whoever else has opened the store with `create` makes it again when they write.
 */
export async function removeIfEmpty(path: string): Promise<boolean> {
  try {
    const store = await realpath(path);
    const catalogue = new Catalogue(store);
    if (catalogue.read().entries.length > 0) return false;
    return await withWritersLock(store, { lockTimeout: 0 }, async () => {
      const { entries, generation } = catalogue.read();
      if (entries.length > 0 || (await readdir(store)).some(isDatabaseDirectory)) return false;
      // Only a new store may lack its second copy, as this one will for a moment.
      if (generation > 0) await catalogue.commit(0, []);
      for (const name of [...CATALOGUES.toReversed(), LOCK_FILE]) await remove(join(store, name));
      return true;
    });
  } catch (error) {
    if (error instanceof FdbError || errorCode(error) !== undefined) return false;
    throw error;
  }
}

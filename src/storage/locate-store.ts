import { mkdir, readdir, realpath } from 'node:fs/promises';
import { dirname } from 'node:path';
import { FdbError } from '../errors/fdb-error.js';
import { Catalogue } from './catalogue.js';
import { sync } from './files/durable.js';
import { CATALOGUES, isDatabaseDirectory, isLeftFromCreation } from './files/store-files.js';
import { errorCode, ioError } from './files/system-error.js';
import { withWritersLock } from './files/writers-lock.js';

/** The real path of the store at `path`. With `create`, one is made if nothing or an empty directory is there. */
export async function locateStore(path: string, create: boolean): Promise<string> {
  if (typeof path !== 'string' || path === '' || path.includes('\0')) {
    throw new FdbError('NOT_A_STORE', 'The path of a store must be that of a directory, such as "shop.fdb".');
  }
  try {
    const names = await namesIn(path);
    if (names.some((name) => CATALOGUES.some((copy) => copy === name) || isDatabaseDirectory(name)))
      return await realpath(path);
    if (!names.every(isLeftFromCreation)) {
      const remedy = create ? 'Name a new or empty directory' : 'Check the path';
      throw new FdbError(
        'NOT_A_STORE',
        `${path} is not a store: the directory holds other files, and was left as it is. ${remedy}.`,
      );
    }
    if (!create)
      throw new FdbError(
        'NOT_A_STORE',
        `There is no store at ${path}. Check the path, or create one by importing a table.`,
      );
    return await createStore(path);
  } catch (error) {
    throw ioError(error, `${create ? 'open or create' : 'open'} the store ${path}`);
  }
}

async function namesIn(path: string): Promise<string[]> {
  try {
    return await readdir(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return [];
    if (errorCode(error) !== 'ENOTDIR') throw error;
    throw new FdbError(
      'NOT_A_STORE',
      `${path} is not a store: a store is a directory, and there is a file here. Check the path.`,
    );
  }
}

async function createStore(path: string): Promise<string> {
  await mkdir(path, { recursive: true });
  const store = await realpath(path);
  const catalogue = new Catalogue(store);
  await withWritersLock(store, {}, async () => {
    if (!catalogue.exists()) await catalogue.commit(0, []);
  });
  // A parent that may be entered but not listed cannot be flushed, and is no reason to refuse.
  await sync(dirname(store)).catch(() => {});
  return store;
}

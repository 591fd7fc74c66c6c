import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Catalogue, CatalogueState } from './catalogue.js';
import type { CatalogueEntry } from './catalogue-entry.js';
import { remove, sync } from './files/durable.js';
import { CATALOGUES, DRAFT_SUFFIX, databaseDirectory, isDatabaseDirectory } from './files/store-files.js';
import { errorCode } from './files/system-error.js';
import { type LockOptions, withWritersLock } from './files/writers-lock.js';

/**
 * Changes a store, atomically and durably. `change` gets the entries, may write new sealed databases, and returns the
 * new entries. Whatever happens, the databases that the catalogue does not list are removed, before and after.
 */
export function transact(
  store: string,
  catalogue: Catalogue,
  options: LockOptions,
  change: (entries: readonly CatalogueEntry[]) => Promise<readonly CatalogueEntry[]>,
): Promise<void> {
  return withWritersLock(store, options, async () => {
    const before = catalogue.read();
    await sweep(store, before);
    try {
      const entries = await change(before.entries);
      await catalogue.commit(before.generation + 1, entries).catch((error) => {
        const full = ['ENOSPC', 'EDQUOT'].includes(errorCode(error) ?? '');
        if (!full || !before.settled || entries.length >= before.entries.length) throw error;
        return dropFromFullDisk(store, catalogue, before, entries);
      });
    } finally {
      // What cannot be removed now is left for the next writer: the outcome is already decided.
      await sweepAgain(store, catalogue).catch(() => {});
    }
  });
}

async function sweepAgain(store: string, catalogue: Catalogue): Promise<void> {
  await sweep(store, catalogue.read());
}

/** Dropping is how room is made, so it must work where there is none. */
async function dropFromFullDisk(
  store: string,
  catalogue: Catalogue,
  { generation }: CatalogueState,
  entries: readonly CatalogueEntry[],
): Promise<void> {
  await catalogue.commitInPlaceOfSpare(generation + 1, entries);
  await sweep(store, { entries, settled: true });
  await catalogue.commit(generation + 2, entries);
}

/** Removes drafts and unlisted databases. A database stays while the copies disagree, since either may come to count. */
async function sweep(store: string, { entries, settled }: Pick<CatalogueState, 'entries' | 'settled'>): Promise<void> {
  const listed = new Set(entries.map(({ id }) => databaseDirectory(id)));
  const isLeftOver = (name: string): boolean =>
    (settled && isDatabaseDirectory(name) && !listed.has(name)) ||
    CATALOGUES.some((copy) => name === copy + DRAFT_SUFFIX);
  const leftOver = (await readdir(store)).filter(isLeftOver);
  // A writer that was killed may not have flushed the catalogue that stopped listing them.
  if (leftOver.length > 0) await sync(store);
  await Promise.all(leftOver.map((name) => remove(join(store, name))));
}

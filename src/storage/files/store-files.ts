/** Everything that a store's directory holds. No name that a user or a file supplies is ever part of a path. */

/** The two copies of the catalogue. A writer replaces the first before the second. */
export const CATALOGUES = ['fdb-catalogue-1', 'fdb-catalogue-2'] as const;
/** Ends the name of a copy until it takes its place. */
export const DRAFT_SUFFIX = '.new';
/** Empty. The system's lock on it is the writers' lock. */
export const LOCK_FILE = 'fdb-lock';
/** Starts the name of an empty file that says which process is writing. */
export const WRITER_PREFIX = 'fdb-writer-';

const DATABASE_PREFIX = 'fdb-data-';

export function newDatabaseId(): string {
  return Buffer.from(crypto.getRandomValues(new Uint8Array(12))).toString('hex');
}

export function isDatabaseId(id: string): boolean {
  return /^[0-9a-f]{24}$/.test(id);
}

/** The directory of a sealed database. */
export function databaseDirectory(id: string): string {
  return DATABASE_PREFIX + id;
}

export function isDatabaseDirectory(name: string): boolean {
  return name.startsWith(DATABASE_PREFIX) && isDatabaseId(name.slice(DATABASE_PREFIX.length));
}

/** The files of a LevelDB database that are kept when it is sealed. */
export function isSealedFile(name: string): boolean {
  return /^(CURRENT|MANIFEST-\d+|\d+\.ldb)$/.test(name);
}

export function isTable(name: string): boolean {
  return name.endsWith('.ldb');
}

/** Whether a process that was stopped while it created a store could have left this. */
export function isLeftFromCreation(name: string): boolean {
  return (
    name === LOCK_FILE || name.startsWith(WRITER_PREFIX) || CATALOGUES.some((copy) => name === copy + DRAFT_SUFFIX)
  );
}

import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { demand, Malformed } from '../records/malformed.js';
import { type Database, inPrivateView, keyOfRecord, openLevel } from './private-view.js';
import { type Seal, SealedFile } from './sealed-file.js';
import { isTable } from './store-files.js';
import { errorCode, meansDamage, reasonOf } from './system-error.js';

/**
 * A sealed LevelDB database, open for reading. Nothing in the store is written to or locked. Its tables are held
 * open, so it stays readable after it is dropped. Bad or missing files raise Malformed.
 */
export class SealedDatabase {
  private constructor(
    private readonly database: Database,
    private readonly tables: readonly SealedFile[],
    private readonly tableStarts: readonly number[],
  ) {}

  static async open(directory: string, seal: Seal): Promise<SealedDatabase> {
    const files: SealedFile[] = [];
    let kept: SealedFile[] = [];
    try {
      for (const file of seal.files) {
        reportingDamage(file.name, () => {
          files.push(new SealedFile(join(directory, file.name), file));
          files[files.length - 1].check();
        });
      }
      const database = await inPrivateView(
        (view) => openView(view, files, seal.tableStarts),
        (error) => error instanceof Malformed,
      );
      kept = files.filter(({ path }) => isTable(path));
      return new SealedDatabase(database, kept, seal.tableStarts);
    } finally {
      for (const file of files) if (!kept.includes(file)) file.close();
    }
  }

  fetch(number: number): Buffer {
    // The tables are mapped into memory, so reading one that has since been cut short would kill the process.
    const table = this.tables[this.tableStarts.findLastIndex((start) => start <= number)];
    reportingDamage(basename(table.path), () => table.check());
    return get(this.database, number);
  }

  async close(): Promise<void> {
    for (const table of this.tables) table.close();
    await this.database.close();
  }
}

function reportingDamage(name: string, read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!meansDamage(error)) throw error;
    throw new Malformed(
      errorCode(error) === 'ENOENT' ? `${name} is missing` : `${name} cannot be read (${errorCode(error)})`,
    );
  }
}

async function openView(view: string, files: readonly SealedFile[], tableStarts: readonly number[]): Promise<Database> {
  for (const { path } of files) {
    const target = join(view, basename(path));
    if (isTable(path)) linkOrCopy(path, target);
    else writeFileSync(target, readFileSync(path));
  }
  const database = await openLevel(view, { createIfMissing: false, maxOpenFiles: 50_000 });
  try {
    // LevelDB opens a table when it is first read, and the view will be gone by then.
    for (const number of tableStarts) get(database, number);
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}

/** A hard link would change the link count of the store's file, and keep its disk space if the view were left. */
function linkOrCopy(path: string, target: string): void {
  try {
    symlinkSync(path, target);
  } catch {
    copyFileSync(path, target);
  }
}

function get(database: Database, number: number): Buffer {
  let record: Buffer | undefined;
  try {
    record = database.getSync(keyOfRecord(number));
  } catch (error) {
    if (errorCode(error) !== 'LEVEL_CORRUPTION') throw error;
    throw new Malformed(`record ${number} cannot be read (${reasonOf(error)})`);
  }
  demand(record !== undefined, `record ${number} is missing`);
  return record;
}

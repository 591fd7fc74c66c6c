import { mkdir, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type Control, checkAborted } from '../../errors/control.js';
import type { EncodedRecords } from '../records/encode-records.js';
import { remove, sync } from './durable.js';
import { type Database, keyOfRecord, openLevel } from './private-view.js';
import { type Seal, sealFile } from './sealed-file.js';
import { isSealedFile, isTable } from './store-files.js';

const BATCH_BYTES = 2 ** 20;
/** LevelDB holds a table in memory until it is written. */
const TABLE_BYTES = 2 ** 26;
/** Compacting a range that holds no key writes out what is in memory, and rewrites no table. */
const PAST_EVERY_KEY = Buffer.alloc(5, 255);

/**
 * Writes the records into a new LevelDB database at `directory`, and leaves only its tables and their manifest, on
 * the disk. Keys ascend, so the tables do not overlap and no reader will want to compact them.
 */
export async function writeSealed(
  directory: string,
  records: EncodedRecords,
  control: Control,
  tableBytes = TABLE_BYTES,
): Promise<Seal> {
  await mkdir(directory);
  const database = await openLevel(directory, { errorIfExists: true, writeBufferSize: 2 ** 30 });
  const tableStarts = await writeTables(database, directory, records, control, tableBytes).finally(() =>
    database.close(),
  );
  const names = (await readdir(directory)).sort();
  const sealed = names.filter(isSealedFile);
  if (sealed.filter(isTable).length !== tableStarts.length)
    throw new Error('internal error: LevelDB merged its tables');
  await Promise.all(names.filter((name) => !isSealedFile(name)).map((name) => remove(join(directory, name))));
  // LevelDB has flushed each file, but not the rename that made CURRENT.
  await sync(directory);
  return { files: sealed.map((name) => sealFile(join(directory, name))), tableStarts };
}

async function writeTables(
  database: Database,
  directory: string,
  records: EncodedRecords,
  control: Control,
  tableBytes: number,
): Promise<number[]> {
  const tableStarts: number[] = [];
  let batch: { type: 'put'; key: Buffer; value: Buffer }[] = [];
  let inBatch = 0;
  let inTable = 0;
  let done = 0;
  for (const value of records) {
    if (inTable === 0) tableStarts.push(done);
    batch.push({ type: 'put', key: keyOfRecord(done++), value });
    inBatch += value.length;
    inTable += value.length;
    const tableEnds = inTable >= tableBytes || done === records.count;
    if (inBatch < BATCH_BYTES && !tableEnds) continue;
    await database.batch(batch);
    batch = [];
    inBatch = 0;
    control.onProgress?.({ phase: 'storing', done, total: records.count, unit: 'steps' });
    checkAborted(control);
    if (!tableEnds) continue;
    await flushTable(database, directory);
    inTable = 0;
  }
  return tableStarts;
}

/** `compactRange` reports no failure, not even a full disk. It shows as a log that is still there, and not empty. */
async function flushTable(database: Database, directory: string): Promise<void> {
  await database.compactRange(PAST_EVERY_KEY, PAST_EVERY_KEY);
  for (const name of await readdir(directory)) {
    if (!name.endsWith('.log') || (await stat(join(directory, name))).size === 0) continue;
    // LevelDB keeps the failure of a compaction, and gives it to the next write.
    await database.put(PAST_EVERY_KEY, Buffer.alloc(2 ** 12), { sync: true });
    throw Object.assign(new Error('LevelDB could not write a table'), { code: 'LEVEL_IO_ERROR' });
  }
}

import { statfs } from 'node:fs/promises';
import { FdbError } from '../../src/errors/fdb-error.js';
import { type Rows, sliceRows } from '../../src/factorisation/rows.js';
import type { Chunk } from './encoder.js';
import type { Sink } from './sink.js';

/** An export as it will really be written. */
export interface Export {
  readonly rows: Rows;
  /** Such as `csv` or `gzipped csv`. */
  readonly label: string;
  readonly encode: (rows: Rows) => Iterable<Chunk> | AsyncIterable<Chunk>;
  readonly gzip: boolean;
}

export interface Sampling {
  readonly stretches: number;
  readonly rowsEach: number;
}

/** Costs next to nothing, and errs on the large side: headers weigh more in it, and compression achieves less. */
const GLANCE: Sampling = { stretches: 8, rowsEach: 16 };
/** For formats that compress, a stretch has to be long to compress as the whole will. */
const LONG_STRETCHES: Sampling = { stretches: 16, rowsEach: 2 ** 17 };
const MANY_STRETCHES: Sampling = { stretches: 128, rowsEach: 1024 };

/** Up to here, writing the rows is about as quick as sampling them, and a full disk is reported all the same. */
const UNGUARDED_ROWS = 1000n;
const BYTES_OF_A_STRETCH = 4 * 2 ** 20;

/** Refuses a flat export that the sink's disk has no room for, before any of it is written. */
export async function guardSize(planned: Export, compresses: boolean, sink: Sink): Promise<void> {
  if (sink.disk === null || planned.rows.count <= UNGUARDED_ROWS) return;
  const free = await freeBytes(sink.disk);
  if (free === null || 4 * (await estimateBytes(planned, GLANCE)) < free) return;
  const needed = await estimateBytes(planned, compresses ? LONG_STRETCHES : MANY_STRETCHES);
  if (needed <= free) return;
  throw new FdbError(
    'LIMIT_EXCEEDED',
    `Cannot write ${sink.name}: ${planned.rows.count.toLocaleString('en')} rows take about ${sizeText(needed)} as ` +
      `${planned.label}, and the disk has ${sizeText(free)} free. Write a slice at a time with fdb export --part I/N, ` +
      'or use --format msgpack, which stays factorised.',
  );
}

/** Refuses `nested-json` that needs at least this many bytes, if the sink's disk has fewer. */
export async function guardUnsharedSize(least: number, sink: Sink): Promise<void> {
  const free = sink.disk === null ? null : await freeBytes(sink.disk);
  if (free === null || least <= free) return;
  throw new FdbError(
    'LIMIT_EXCEEDED',
    `Cannot write ${sink.name}: with its shared subtrees spelt out it takes over ${sizeText(least)}, and the disk has ` +
      `${sizeText(free)} free. Use --format msgpack, which holds each subtree once, or write a slice with --part I/N.`,
  );
}

/** Null where the file system does not tell. */
async function freeBytes(path: string): Promise<number | null> {
  const disk = await statfs(path).catch(() => null);
  return disk === null || disk.blocks === 0 ? null : disk.bavail * disk.bsize;
}

/** Encodes stretches of rows, spread evenly over the export, and scales their size up. */
export async function estimateBytes(planned: Export, { stretches, rowsEach }: Sampling): Promise<number> {
  const { rows } = planned;
  const share = rows.count / BigInt(stretches);
  const length = BigInt(Math.max(1, Math.min(rowsEach, Number(share))));
  const overhead = (await measure(planned, sliceRows(rows, 0n, 0n))).bytes;
  let bytesPerRow = 0;
  for (let stretch = 0; stretch < stretches; stretch++) {
    const middle = (rows.count * BigInt(2 * stretch + 1)) / BigInt(2 * stretches);
    const sample = await measure(planned, sliceRows(rows, middle - length / 2n, length));
    bytesPerRow += (sample.bytes - overhead) / sample.rows / stretches;
  }
  return overhead + bytesPerRow * Number(rows.count);
}

async function measure({ encode, gzip }: Export, stretch: Rows): Promise<{ bytes: number; rows: number }> {
  const compress = gzip ? (await import('node:zlib')).gzipSync : null;
  let encoded = 0;
  let bytes = 0;
  let rows = 0;
  for await (const chunk of encode(stretch)) {
    encoded += chunk.bytes.length;
    bytes += (compress?.(chunk.bytes) ?? chunk.bytes).length;
    rows += chunk.rows;
    if (encoded > BYTES_OF_A_STRETCH && rows > 0) break;
  }
  return { bytes, rows };
}

function sizeText(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toLocaleString('en', { maximumSignificantDigits: 3 })} ${units[power]}`;
}

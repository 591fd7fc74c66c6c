import { closeSync, fstatSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { demand } from '../records/malformed.js';
import { openForReading } from './durable.js';

/** What the catalogue knows of one file of a sealed database. */
export interface FileSeal {
  readonly name: string;
  readonly bytes: number;
  readonly crc: number;
}

/** A database as it was sealed. */
export interface Seal {
  readonly files: readonly FileSeal[];
  /** For each table file, in the order of `files`, the number of its first record. */
  readonly tableStarts: readonly number[];
}

let buffer: Buffer | undefined;

function measure(descriptor: number): { bytes: number; crc: number } {
  buffer ??= Buffer.allocUnsafe(2 ** 18);
  let crc = 0;
  for (let bytes = 0; ; ) {
    const read = readSync(descriptor, buffer, 0, buffer.length, bytes);
    if (read === 0) return { bytes, crc };
    crc = crc32(buffer.subarray(0, read), crc);
    bytes += read;
  }
}

export function sealFile(path: string): FileSeal {
  const descriptor = openForReading(path);
  try {
    return { name: basename(path), ...measure(descriptor) };
  } finally {
    closeSync(descriptor);
  }
}

/** An open file of a sealed database. LevelDB checks nothing, and can abort on bad bytes, so it is checked first. */
export class SealedFile {
  readonly #descriptor: number;
  #checkedAt: string | undefined;

  constructor(
    readonly path: string,
    private readonly seal: FileSeal,
  ) {
    this.#descriptor = openForReading(path);
  }

  /** Throws Malformed unless the file is as it was sealed. Only the first call reads it, unless it is written to. */
  check(): void {
    const { name, bytes, crc } = this.seal;
    const stats = fstatSync(this.#descriptor);
    demand(stats.isFile(), `${name} is not a file`);
    demand(stats.size === bytes, `${name} has ${stats.size} bytes instead of ${bytes}`);
    const times = `${stats.mtimeMs} ${stats.ctimeMs}`;
    if (times !== this.#checkedAt) demand(measure(this.#descriptor).crc === crc, `${name} fails its checksum`);
    this.#checkedAt = times;
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}

import type { Rows } from '../../src/factorisation/rows.js';
import type { OutputFormat } from './output-formats.js';

export interface Chunk {
  /**
   * Valid while the next chunk is made, and no longer: so one is written while the other is filled.
   * Text ends on a whole character.
   */
  readonly bytes: Uint8Array;
  /** The rows that these bytes complete. */
  readonly rows: number;
}

/** Chunks are about this long: enough to hide the cost of a write, and small enough to stay in the cache. */
export const CHUNK_BYTES = 2 ** 19;

export interface Terminal {
  readonly width: number;
  readonly colour: boolean;
}

export interface EncodeSettings {
  readonly spreadsheet: boolean;
  /** The query that a `msgpack` file remembers. */
  readonly sql: string | null;
  /** Null unless the output goes to one. */
  readonly terminal: Terminal | null;
  readonly notice: (notice: string) => void;
  /** For a format that is not flat and can outgrow its input: fails if the disk has no room for this many bytes. */
  readonly needRoom: (bytes: number) => Promise<void>;
}

/** Turns rows into the bytes of one complete file. It does no work ahead of the chunk that is asked for. */
export type Encoder = (rows: Rows, settings: EncodeSettings) => Iterable<Chunk> | AsyncIterable<Chunk>;

/** Loads a format's code, and the libraries behind it, only when that format is written. */
export async function loadEncoder(format: OutputFormat): Promise<Encoder> {
  switch (format) {
    case 'table':
      return (await import('./table.js')).encodeTable;
    case 'csv':
      return (await import('./delimited.js')).encodeCsv;
    case 'tsv':
      return (await import('./delimited.js')).encodeTsv;
    case 'json':
      return (await import('./json.js')).encodeJson;
    case 'jsonl':
      return (await import('./json.js')).encodeJsonLines;
    case 'nested-json':
      return (await import('./nested-json.js')).encodeNestedJson;
    case 'msgpack':
      return (await import('./msgpack.js')).encodeMsgpack;
    case 'msgpack-rows':
      return (await import('./msgpack-rows.js')).encodeMsgpackRows;
    case 'parquet':
      return (await import('./parquet.js')).encodeParquet;
  }
}

import type { Rows } from '../../src/factorisation/rows.js';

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

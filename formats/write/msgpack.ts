import { namedFactorisation } from '../../src/execution/named.js';
import type { Rows } from '../../src/factorisation/rows.js';
import { encodeArchive } from '../../src/storage/archive.js';
import type { Chunk, EncodeSettings } from './encoder.js';

export function* encodeMsgpack(rows: Rows, { sql }: EncodeSettings): Generator<Chunk> {
  for (const bytes of encodeArchive(namedFactorisation(rows), sql)) yield { bytes, rows: 0 };
}

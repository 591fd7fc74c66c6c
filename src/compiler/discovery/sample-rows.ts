import { mix } from '../../factorisation/numbering.js';

/** One row from each of `count` equal stretches of a table, always the same ones, or all if it has no more. */
export function sampleRows(rows: number, count: number): Int32Array {
  const sample = new Int32Array(Math.min(rows, count));
  for (let i = 0; i < sample.length; i++) {
    const start = Math.floor((i * rows) / sample.length);
    const end = Math.floor(((i + 1) * rows) / sample.length);
    sample[i] = start + ((mix(mix(rows, i), count) >>> 0) % (end - start));
  }
  return sample;
}

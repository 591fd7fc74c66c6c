import type { Description } from '../../src/execution/reports.js';
import { byteSize, counted, grouped, rounded } from './figures.js';

/** Below this ratio a flat table in a column store would do about as well. */
const LITTLE_GAIN = 3;

/** The values of the flat table: its rows times its columns. */
export function flatValues({ rows, columns }: Description): bigint {
  return rows * BigInt(columns.length);
}

/** Flat values for each stored one, such as `1.4x` or `250x`. Null for an empty relation. */
export function gainOf(description: Description): string | null {
  const [flat, stored] = [flatValues(description), BigInt(description.storedValues)];
  if (flat === 0n || stored === 0n) return null;
  return `${flat < 10n * stored ? rounded(Number(flat) / Number(stored)) : grouped((flat + stored / 2n) / stored)}x`;
}

/** What `import`, `compile` and `refresh` end with. */
export function gainLine(description: Description): string {
  const { name, sql, rows, storedValues, bytes } = description;
  const sizes = `${name}: ${counted(rows, 'row')}, ${counted(storedValues, 'stored value')}, ${byteSize(bytes)}`;
  const gain = gainOf(description);
  if (gain === null) return `${sizes}.`;
  const line = `${sizes}; flat is ${gain} as large`;
  if (flatValues(description) >= LITTLE_GAIN * storedValues) return `${line}.`;
  return `${line}, so factorising gains little${sql !== null && /\bjoin\b/i.test(sql) ? ', as is usual for joins on keys' : ''}.`;
}

import type { Description, NodeReport } from '../../src/execution/reports.js';
import { byteSize, counted, grouped, rounded } from './figures.js';

/** Below this ratio of flat to stored values, the gain is little. */
const LITTLE_GAIN = 3;
/** The same for a result with no products, where a column store would save as much on the repeated values. */
const LITTLE_GAIN_WITHOUT_PRODUCTS = 20;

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
  const gainsUnder = (ratio: number): boolean => flatValues(description) < ratio * storedValues;
  if (sql !== null && !hasProducts(description) && gainsUnder(LITTLE_GAIN_WITHOUT_PRODUCTS)) {
    return `${line} (little gain: as in a join on keys, the rows do not multiply).`;
  }
  return gainsUnder(LITTLE_GAIN) ? `${line} (little gain).` : `${line}.`;
}

/** Without products, some node has about as many singletons as there are rows. */
function hasProducts({ nodes, rows }: Description): boolean {
  const spellsOutRows = ({ singletons, children }: NodeReport): boolean =>
    5n * BigInt(singletons) >= 4n * rows || children.some(spellsOutRows);
  return !nodes.some(spellsOutRows);
}

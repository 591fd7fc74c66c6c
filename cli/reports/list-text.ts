import type { Description } from '../../src/execution/reports.js';
import { nameKey } from '../../src/values/names.js';
import { byteSize, grouped } from './figures.js';
import { gridLines } from './grid.js';
import type { Page } from './page.js';

/** Only a terminal gets the headings, so that a script reads exactly one line for each factorisation. */
export async function listText(descriptions: readonly Description[], page: Page): Promise<string> {
  const columns = [
    { heading: 'name' },
    { heading: 'columns', figures: true },
    { heading: 'rows', figures: true },
    { heading: 'stored', figures: true },
    { heading: 'size', figures: true },
    { heading: 'origin' },
  ];
  const present = new Set(descriptions.map(({ name }) => nameKey(name)));
  const rows = descriptions.map((description) => [
    description.name,
    grouped(description.columns.length),
    grouped(description.rows),
    grouped(description.storedValues),
    byteSize(description.bytes),
    originOf(description, present),
  ]);
  const lines = await gridLines(columns, rows, page);
  return `${lines.slice(page.width === null ? 1 : 0).join('\n')}\n`;
}

function originOf({ sql, staleSources }: Description, present: ReadonlySet<string>): string {
  const changes = staleSources.map((name) => `${name} ${present.has(nameKey(name)) ? 'replaced' : 'dropped'}`);
  if (changes.length > 0) return `stale: ${changes.join(', ')}`;
  return sql === null ? 'imported' : 'compiled';
}

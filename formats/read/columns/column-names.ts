import { suggestion } from '../../../src/errors/nearest-name.js';
import { nameKey, uniqueNames } from '../../../src/values/names.js';
import type { ColumnType } from '../../../src/values/value.js';
import type { Reading } from '../reading.js';
import { counted, shown, withoutControls } from '../wording.js';

const REMEDIES = {
  header: 'Use --header --columns to choose the names, or --skip if the header is further down',
  keys: 'Use --columns to choose the names',
} as const;

/** The table's names: those of `--columns`, or else the file's own, made unique. `from` is null if it has none. */
export function columnNames(
  found: readonly string[],
  reading: Reading,
  from: keyof typeof REMEDIES | null = 'keys',
): readonly string[] {
  const given = reading.options.columns;
  if (given !== undefined) {
    if (given.length === found.length) return given;
    const fault = `there ${found.length === 1 ? 'is' : 'are'} ${counted(found.length, 'column')}, but --columns names ${given.length}`;
    throw reading.error(null, `${fault}. Give one name for each column.`);
  }
  // Names that the file gives come first, so that an invented name never displaces one.
  const order = [...found.keys()].sort((a, b) => Number(found[a] === '') - Number(found[b] === ''));
  const unique = uniqueNames(order.map((index) => found[index] || `column${index + 1}`));
  const names = [...found];
  for (const [place, index] of order.entries()) names[index] = unique[place];
  const changed = names.filter((name, index) => name !== found[index]);
  if (from !== null && changed.length > 0) {
    const listed = changed.slice(0, 5).map(shown).join(', ') + (changed.length > 5 ? ' and so on' : '');
    reading.notice(`repeated or empty column names became ${listed}. ${REMEDIES[from]}.`);
  }
  return names;
}

/** For each column, the type that `--type` gives it, or null. */
export function givenTypes(names: readonly string[], reading: Reading): (ColumnType | null)[] {
  const indexes = new Map(names.map((name, index) => [nameKey(name), index]));
  const types = names.map((): ColumnType | null => null);
  for (const [name, type] of Object.entries(reading.options.type ?? {})) {
    const index = indexes.get(nameKey(name));
    if (index === undefined) {
      const hint =
        withoutControls(suggestion(name, names)) ||
        ` The columns start with ${names.slice(0, 8).map(shown).join(', ')}.`;
      throw reading.error(null, `--type names ${shown(name)}, but there is no such column.${hint}`, 'UNKNOWN_COLUMN');
    }
    types[index] = type;
  }
  return types;
}

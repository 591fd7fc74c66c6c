import { READ_FORMATS } from '../../src/execution/reading-flags.js';
import { nameKey } from '../../src/values/names.js';
import { type ColumnType, TYPES } from '../../src/values/value.js';
import { choice, converted, count, type Flag, oneOf, text, texts, toggle, usageError } from './flag.js';

const TYPE: Flag<Record<string, ColumnType>> = {
  describe: `Set a column's type (repeatable): ${TYPES.join(', ')}`,
  value: 'COLUMN=TYPE',
  repeatable: true,
  read: columnTypes,
};

/** Under the names of `readTable`'s options. */
export const READING_FLAGS = {
  format: choice('NAME', READ_FORMATS, 'Input format (default: detected)'),
  columns: converted(
    'A,B,C',
    'Name the columns of a file that has no header',
    'names separated by commas',
    columnNames,
  ),
  header: toggle('The first row is a header; with --columns it is replaced'),
  delimiter: text('TEXT', 'What separates fields, or tab, space or whitespace'),
  encoding: text('NAME', 'Such as utf-8, utf-16le or windows-1252'),
  null: texts('TEXT', 'One more spelling of NULL, in every column (repeatable)'),
  type: TYPE,
  dateFormat: text('CODES', 'How dates are written, in strptime codes such as %d/%m/%Y'),
  decimalComma: toggle('Numbers are written as 1.234,5'),
  skip: count('Pass over the first N lines'),
  noQuotes: toggle('Treat quotes as ordinary text'),
  noTrim: toggle('Keep spaces around unquoted values'),
  keepEmptyRows: toggle('Keep rows whose fields are all empty'),
};

/** A name that holds a comma is put in double quotes. */
function columnNames(list: string): string[] | null {
  const field = /\s*(?:"((?:[^"]|"")*)"\s*|([^",][^,]*|))(,|$)/y;
  const names: string[] = [];
  for (let match = field.exec(list); match !== null; match = field.exec(list)) {
    const [, quoted, plain, separator] = match;
    names.push(quoted?.replaceAll('""', '"') ?? plain.trim());
    if (separator === '') return names;
  }
  return null;
}

/** One flag may hold several pairs, as in `a=text,b=real`. A name may hold commas and equals signs. */
function columnTypes(given: readonly string[], flag: string): Record<string, ColumnType> {
  const pairs = given.flatMap((list) => list.split(new RegExp(`(?<==(?:${TYPES.join('|')})),\\s*`, 'i')));
  const types = new Map<string, [string, ColumnType]>();
  for (const pair of pairs) {
    const at = pair.lastIndexOf('=');
    if (at < 1) throw usageError(`${flag} takes COLUMN=TYPE, such as price=real, not "${pair}".`);
    const column = pair.slice(0, at);
    if (types.has(nameKey(column))) throw usageError(`${flag} is given twice for the column "${column}". Keep one.`);
    types.set(nameKey(column), [column, oneOf(pair.slice(at + 1), TYPES, `${flag} ${column}=`)]);
  }
  return Object.fromEntries(types.values());
}

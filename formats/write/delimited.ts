import type { Rows } from '../../src/factorisation/rows.js';
import { valueText } from '../../src/values/display.js';
import type { CellEncoder } from './cell-cache.js';
import type { Chunk, EncodeSettings } from './encoder.js';
import { encodeFlatRows } from './flat-rows.js';

export function encodeCsv(rows: Rows, settings: EncodeSettings): Iterable<Chunk> {
  return encodeDelimited(rows, ',', settings);
}

export function encodeTsv(rows: Rows, settings: EncodeSettings): Iterable<Chunk> {
  return encodeDelimited(rows, '\t', settings);
}

const FORMULA = /^[=+\-@\t\r]/;
/** Unquoted, these would end the field or the row, be trimmed, or be read as NULL or as a comment. */
const MISREAD = /["\r\n]|^[\s#]|\s$|^(?:|\\N|NA|N\/A|NULL)$/;
/** What a reader that has to guess the delimiter might take for it. */
const ANY_DELIMITER = /[,;|\p{Cc}]/u;
/** A file that started so would look like JSON, or like Excel's declaration of a delimiter. */
const OTHER_START = /^(?:[[{]|sep=)/i;

function* encodeDelimited(rows: Rows, delimiter: string, settings: EncodeSettings): Generator<Chunk> {
  const { columns } = rows;
  const { spreadsheet } = settings;
  const withFormulas = new Set<string>();
  let headerHasFormula = false;

  const field = (text: string, quote: boolean): string => {
    const inert = spreadsheet && FORMULA.test(text) ? `'${text}` : text;
    return quote || MISREAD.test(text) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  // One column shows no delimiter of its own, and a spreadsheet takes the delimiter from its locale.
  const guessed = spreadsheet || columns.length === 1;
  const cells = columns.map(({ name, type }, column): CellEncoder => {
    const end = column === columns.length - 1 ? '\n' : delimiter;
    headerHasFormula ||= FORMULA.test(name);
    return (value) => {
      if (value === null) return end;
      if (typeof value !== 'string') return valueText(value, type) + end;
      if (FORMULA.test(value)) withFormulas.add(name);
      return field(value, guessed ? ANY_DELIMITER.test(value) : value.includes(delimiter)) + end;
    };
  });
  const names = columns.map(({ name }) => field(name, ANY_DELIMITER.test(name) || OTHER_START.test(name)));
  yield* encodeFlatRows(rows, { header: `${spreadsheet ? '\ufeff' : ''}${names.join(delimiter)}\n`, cells });

  const places = columns.filter(({ name }) => withFormulas.has(name)).map(({ name }) => `column "${name}"`);
  if (headerHasFormula) places.unshift('the header');
  if (places.length > 0 && !spreadsheet && settings.terminal === null) settings.notice(formulaNotice(places));
}

function formulaNotice(places: readonly string[]): string {
  const more = places.length > 3 ? ` and ${places.length - 3} more` : '';
  return (
    `A spreadsheet would run some text in ${places.slice(0, 3).join(', ')}${more} as a formula. ` +
    'It is written unchanged: use --spreadsheet for a file that is safe to open in one.'
  );
}

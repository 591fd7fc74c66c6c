import { checkAborted } from '../../../src/errors/control.js';
import type { EncodedColumn } from '../../../src/values/dictionary.js';
import type { FlatTable } from '../../../src/values/flat-table.js';
import type { ColumnType } from '../../../src/values/value.js';
import type { Reading } from '../reading.js';
import { shown, typeFlag } from '../wording.js';
import { type Candidate, type Conversion, convertAll, fits, furthest, type Misfit } from './candidate.js';
import { givenTypes } from './column-names.js';
import { inferDates, readGivenDates } from './dates.js';
import { evidentMark, forceNumbers, inferNumbers, type NumberRules } from './numbers.js';
import { encodeSpellings } from './sort-spellings.js';
import { KIND, type SpeltColumn } from './spelt-column.js';

export interface SpeltTable {
  readonly names: readonly string[];
  readonly columns: readonly SpeltColumn[];
  readonly rows: number;
  /** Such as `line 4`. */
  readonly placeOf: (row: number) => string;
  /** Files with semicolons mostly come from places that write decimal commas. */
  readonly semicolons?: boolean;
}

/** Marks in `Candidate.missing`. */
const ALWAYS_NULL = 1;
const NULL_UNLESS_TEXT = 2;
const MISSING_WORDS = ['NA', 'N/A', 'NULL', 'n/a', 'null', 'Null', '#N/A'];

/** Gives each column its type. Each distinct spelling is looked at once, so every row has its say at little cost. */
export function typedTable(table: SpeltTable, reading: Reading): FlatTable {
  const { names, columns, rows } = table;
  const types = givenTypes(names, reading);
  const candidates = columns.map((column, index) => {
    const finished = areDigitsIntegers(types[index], column, reading) ? column.encodeAsIntegers(rows) : null;
    return finished ?? candidateOf(names[index], column, reading);
  });
  const marks = candidates.map((candidate) => ('codes' in candidate ? null : evidentMark(candidate)));
  const doubtPoints = marks.includes(',') || (table.semicolons === true && !marks.includes('.'));
  const encoded = candidates.map((candidate, index) => {
    checkAborted(reading.options);
    if ('codes' in candidate) return candidate;
    return columns[index].encode(
      rows,
      encodeCandidate(candidate, columns[index], types[index], doubtPoints, table, reading),
    );
  });
  return { names, columns: encoded, rows };
}

/** One column, as a type that is already known. */
export function columnOfType(
  name: string,
  column: SpeltColumn,
  type: ColumnType,
  table: Pick<SpeltTable, 'rows' | 'placeOf'>,
  reading: Reading,
): EncodedColumn {
  return column.encode(
    table.rows,
    encodeCandidate(candidateOf(name, column, reading), column, type, false, table, reading),
  );
}

/** Whether digits in this column can only mean an integer, and not text, a date or NULL. */
function areDigitsIntegers(type: ColumnType | null, { kinds }: SpeltColumn, { options }: Reading): boolean {
  if ([options.null ?? []].flat().some((text) => /^-?\d+$/.test(text))) return false;
  return (
    type === 'integer' || (type === null && (kinds === 0 || kinds === KIND.number) && options.dateFormat === undefined)
  );
}

function candidateOf(name: string, column: SpeltColumn, reading: Reading): Candidate {
  const spellings = column.spellings();
  const missing = new Uint8Array(spellings.size);
  const mark = (texts: readonly string[], value: number): void => {
    for (const id of texts.map((text) => spellings.find(text))) if (id >= 0) missing[id] = value;
  };
  mark(['', ...MISSING_WORDS], NULL_UNLESS_TEXT);
  mark([reading.options.null ?? []].flat(), ALWAYS_NULL);
  return { name, spellings, missing, first: missing.indexOf(0) };
}

function encodeCandidate(
  candidate: Candidate,
  column: SpeltColumn,
  type: ColumnType | null,
  doubtPoints: boolean,
  { placeOf }: Pick<SpeltTable, 'placeOf'>,
  reading: Reading,
): EncodedColumn {
  const { name, spellings, missing } = candidate;
  const asText = (): EncodedColumn =>
    encodeSpellings(
      spellings,
      missing.map((mark) => Number(mark === ALWAYS_NULL)),
    );
  if (type === 'text' || (type === null && candidate.first < 0)) return asText();
  const { decimalComma, dateFormat } = reading.options;
  const mark = column.kinds & KIND.number ? '.' : decimalComma ? ',' : null;
  const word = MISSING_WORDS.find((text) => missing[spellings.find(text)] === NULL_UNLESS_TEXT);
  const outcome =
    type === null
      ? infer(
          candidate,
          column.kinds,
          { mark, doubtPoints, declared: (column.kinds & KIND.number) !== 0 },
          word !== undefined,
          dateFormat,
        )
      : force(candidate, type, mark, dateFormat);
  if (fits(outcome)) {
    const remarks = [
      outcome.remark,
      type === null && word !== undefined && `${shown(word)} is taken to be NULL`,
    ].filter(Boolean);
    if (remarks.length > 0) {
      reading.notice(
        `in column ${shown(name)}, ${remarks.join(', and ')}. Use ${typeFlag(name, 'text')} to keep the text.`,
      );
    }
    return outcome.values.encode(outcome.type);
  }
  const place = (): string => placeOf(column.firstRowOf(outcome.misfit));
  if (type !== null) {
    const fault = `${shown(spellings.text(outcome.misfit))} is not one. Mend it, make it NULL with --null, or give another --type.`;
    throw reading.error(
      place(),
      `column ${shown(name)} must hold values of type ${type}, but ${outcome.remark ?? fault}`,
      'BAD_VALUE',
    );
  }
  if (outcome.remark !== undefined)
    reading.notice(`column ${shown(name)} stays text because of ${place()}: ${outcome.remark}`);
  return asText();
}

function infer(
  candidate: Candidate,
  kinds: number,
  rules: NumberRules,
  hasMissingWord: boolean,
  dateFormat?: string,
): Conversion | Misfit {
  const attempts: (() => Conversion | Misfit)[] = [];
  if (dateFormat !== undefined) attempts.push(() => readGivenDates(candidate, dateFormat, null));
  // Where a format has numbers and booleans of its own, a string is not one. Only dates have to travel as strings.
  if (kinds === 0 || kinds & KIND.number) attempts.push(() => inferNumbers(candidate, rules));
  if ((kinds === 0 || kinds & KIND.boolean) && !hasMissingWord)
    attempts.push(() => readBooleans(candidate, /^true$/i, /^false$/i));
  attempts.push(() => inferDates(candidate, null));
  const misfits: Misfit[] = [];
  for (const attempt of attempts) {
    const outcome = attempt();
    if (fits(outcome)) return outcome;
    misfits.push(outcome);
  }
  return misfits.find(({ remark }) => remark !== undefined) ?? misfits[0];
}

function force(
  candidate: Candidate,
  type: Exclude<ColumnType, 'text'>,
  mark: NumberRules['mark'],
  dateFormat?: string,
): Conversion | Misfit {
  if (type === 'boolean') return readBooleans(candidate, /^\s*(?:true|t|yes|y|1)\s*$/i, /^\s*(?:false|f|no|n|0)\s*$/i);
  if (type === 'integer' || type === 'real') return forceNumbers(candidate, type, mark);
  const given = dateFormat === undefined ? null : readGivenDates(candidate, dateFormat, type);
  if (given !== null && fits(given)) return given;
  const inferred = inferDates(candidate, type);
  return given === null || fits(inferred) ? inferred : furthest([given, inferred]);
}

function readBooleans(candidate: Candidate, yes: RegExp, no: RegExp): Conversion | Misfit {
  return convertAll(candidate, 'boolean', (id) => {
    const text = candidate.spellings.text(id);
    return yes.test(text) ? 1 : no.test(text) ? 0 : null;
  });
}

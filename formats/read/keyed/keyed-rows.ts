import { LIMITS } from '../../../src/errors/limits.js';
import type { FlatTable } from '../../../src/values/flat-table.js';
import { columnNames } from '../columns/column-names.js';
import { Spellings } from '../columns/spellings.js';
import { KIND, SpeltColumn } from '../columns/spelt-column.js';
import { typedTable } from '../columns/typed-table.js';
import type { Reading } from '../reading.js';
import { shown, typeFlag } from '../wording.js';

/** Values nested deeper than this are refused. */
export const DEEPEST_VALUE = 500;

/** Collects rows that name their values, as JSON objects and MessagePack maps do. A missing key is NULL. */
export class KeyedRows {
  /** Finished rows, and so the number of the current one. */
  rows = 0;
  private readonly reading: Reading;
  private readonly place: () => string;
  private readonly keys: Spellings;
  private readonly columns: SpeltColumn[] = [];
  /** For each column, the last try at a row that named it. */
  private readonly namedIn: number[] = [];
  private tries = 0;

  constructor(reading: Reading, place: () => string) {
    this.reading = reading;
    this.place = place;
    this.keys = new Spellings(reading);
  }

  /** A row that a chunk cut short may be started again. */
  startRow(): void {
    this.tries++;
  }

  endRow(): void {
    if (++this.rows > LIMITS.entries) throw this.reading.tooManyRows();
  }

  /** The column of a key in the current row. */
  columnOf(bytes: Buffer, start: number, end: number): SpeltColumn {
    const index = this.keys.intern(bytes, start, end);
    if (index === LIMITS.columns) throw this.reading.tooManyColumns(this.place());
    if (this.namedIn[index] === this.tries) {
      throw this.reading.error(
        this.place(),
        `the key ${shown(this.keys.text(index))} comes twice in one row. Remove one.`,
      );
    }
    this.namedIn[index] = this.tries;
    this.columns[index] ??= new SpeltColumn(this.reading);
    return this.columns[index];
  }

  set(column: SpeltColumn, kind: number, bytes: Buffer, start: number, end: number): void {
    if (end - start > LIMITS.fieldBytes) throw this.reading.fieldTooLong(this.place());
    column.kinds |= kind === KIND.string && isNotFinite(bytes, start, end) ? KIND.notFinite : kind;
    column.set(this.rows, bytes, start, end);
  }

  setText(column: SpeltColumn, kind: number, text: string): void {
    if (kind === KIND.number || kind === KIND.boolean) {
      column.kinds |= kind;
      column.setText(this.rows, text);
    } else {
      const bytes = Buffer.from(text);
      this.set(column, kind, bytes, 0, bytes.length);
    }
  }

  table(placeOf: (row: number) => string): FlatTable {
    const { reading, rows } = this;
    const keys = this.columns.map((_, index) => this.keys.text(index));
    const given = reading.options.columns ?? (keys.length === 0 ? Object.keys(reading.options.type ?? {}) : []);
    if (given.length === 0 && keys.length === 0) {
      throw reading.error(
        null,
        'the file is empty: no row names a column. To import it even so, name the columns with --columns.',
      );
    }
    // Names that include every key put the keys in order. Any others replace them.
    const ordered = keys.every((key) => given.includes(key));
    const names = ordered ? given : columnNames(keys, reading);
    if (names.length > LIMITS.columns) throw reading.tooManyColumns(null);
    const columns = ordered
      ? names.map((name) => this.columns[keys.indexOf(name)] ?? new SpeltColumn(reading))
      : this.columns;
    const table = typedTable({ names, columns, rows, placeOf }, reading);
    for (const [index, { kinds }] of columns.entries())
      this.noticeKinds(names[index], kinds, table.columns[index].dictionary.type);
    return table;
  }

  private noticeKinds(name: string, kinds: number, type: string): void {
    const column = `column ${shown(name)}`;
    if (kinds & KIND.nested) this.reading.notice(`${column} has nested values, which are kept as JSON text.`);
    if (kinds & KIND.binary) this.reading.notice(`${column} has binary values, which are kept as hexadecimal text.`);
    const mixed = (['string', 'number', 'boolean'] as const).filter((kind) => kinds & KIND[kind]);
    if (mixed.length < 2 || Object.hasOwn(this.reading.options.type ?? {}, name)) return;
    const flag = typeFlag(name, type === 'text' ? 'TYPE' : 'text');
    this.reading.notice(
      `${column} mixes ${mixed.join('s and ')}s, and is read as ${type}. Use ${flag} to change that.`,
    );
  }
}

/** JSON has no number for these, so they travel as strings. */
function isNotFinite(bytes: Buffer, start: number, end: number): boolean {
  const last = bytes[end - 1];
  if (end - start > 9 || (last !== 0x4e && last !== 0x79)) return false;
  return /^(?:NaN|-?Infinity)$/.test(bytes.toString('latin1', start, end));
}

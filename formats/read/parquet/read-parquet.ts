import { isUtf8 } from 'node:buffer';
import { setImmediate } from 'node:timers/promises';
import type { SchemaTree } from 'hyparquet';
import { checkAborted } from '../../../src/errors/control.js';
import { FdbError } from '../../../src/errors/fdb-error.js';
import { LIMITS } from '../../../src/errors/limits.js';
import type { EncodedColumn } from '../../../src/values/dictionary.js';
import type { FlatTable } from '../../../src/values/flat-table.js';
import type { ColumnType } from '../../../src/values/value.js';
import { columnNames, givenTypes } from '../columns/column-names.js';
import { NumberList } from '../columns/number-list.js';
import type { Spellings } from '../columns/spellings.js';
import { KIND, SpeltColumn } from '../columns/spelt-column.js';
import { columnOfType } from '../columns/typed-table.js';
import type { Reading } from '../reading.js';
import { shown, typeFlag, withoutControls } from '../wording.js';
import { hex, type LeafType, leafType } from './leaf-type.js';
import { prepareZstandard } from './pages.js';
import { ParquetFile } from './parquet-file.js';

/** Bytes for each row while a column of numbers is encoded: the numbers, their sorted copy and the NULL flags. */
const WORKING_BYTES = 17;

export async function readParquet(bytes: Buffer, reading: Reading): Promise<FlatTable> {
  const file = guarded(reading, null, () => new ParquetFile(bytes));
  if (file.columns.length === 0) throw reading.error(null, 'the file is empty: it has no columns.');
  if (file.columns.length > LIMITS.columns) throw reading.tooManyColumns(null);
  if (file.rows > LIMITS.entries) throw reading.tooManyRows();
  reading.claim(WORKING_BYTES * file.rows);
  if (file.uses('ZSTD')) await prepareZstandard();
  const names = columnNames(
    file.columns.map(({ element }) => element.name),
    reading,
  );
  const types = givenTypes(names, reading);
  const columns: EncodedColumn[] = [];
  for (const [index, name] of names.entries()) {
    await setImmediate();
    checkAborted(reading.options);
    reading.options.onProgress?.({
      phase: `decoding ${reading.label}`,
      done: index,
      total: names.length,
      unit: 'steps',
    });
    const column = new ColumnReader(file, index, name, reading);
    columns.push(guarded(reading, `column ${shown(name)}`, () => column.read(types[index])));
  }
  return { names, columns, rows: file.rows };
}

class ColumnReader {
  constructor(
    private readonly file: ParquetFile,
    private readonly index: number,
    private readonly name: string,
    private readonly reading: Reading,
  ) {}

  /** A column that keeps its own type never passes through text. */
  read(given: ColumnType | null): EncodedColumn {
    const { file, index, reading } = this;
    if (file.isNested(index)) return this.converted(this.nestedTexts(), given ?? 'text');
    const leaf = leafType(file.columns[index].element);
    const numbers = given === null || given === leaf.type ? this.numbers(leaf, given === null) : null;
    if (numbers === null || reading.options.null !== undefined) {
      return this.converted(this.texts(leaf), given ?? (numbers === null ? 'text' : leaf.type));
    }
    reading.claim(4 * file.rows);
    return numbers.encode(leaf.type);
  }

  private numbers({ type, number, text }: LeafType, mayStayText: boolean): NumberList | null {
    if (number === undefined) return null;
    const numbers = new NumberList(this.file.rows);
    const whole = this.file.visit(this.index, (row, physical) => {
      const value = number(physical);
      if (value !== null) numbers.set(row, value);
      else if (mayStayText) {
        const flag = typeFlag(this.name, type === 'integer' ? 'real' : type);
        const loss = `the type ${type} cannot hold ${text?.(physical)} exactly. Use ${flag} to convert it anyway.`;
        this.reading.notice(`column ${shown(this.name)} stays text because of row ${row + 1}: ${loss}`);
      }
      return value !== null;
    });
    return whole ? numbers : null;
  }

  private texts(leaf: LeafType): SpeltColumn {
    const column = new SpeltColumn(this.reading);
    column.kinds = leaf.number === undefined ? KIND.string : KIND.number;
    this.file.visit(this.index, (row, value) => {
      const length = typeof value === 'object' ? value.length : 0;
      if (length > LIMITS.fieldBytes) throw this.reading.fieldTooLong(`row ${row + 1}`);
      if (leaf.text === undefined) column.set(row, value as Uint8Array, 0, length);
      else column.setText(row, leaf.text(value));
      return true;
    });
    if (areUtf8(column.spellings())) return column;
    this.reading.notice(`column ${shown(this.name)} has binary values, which are kept as hexadecimal text.`);
    return this.texts({ type: 'text', text: hex });
  }

  private nestedTexts(): SpeltColumn {
    if (holdsVariant(this.file.columns[this.index])) {
      const message = 'the type VARIANT cannot be imported. Cast the column to JSON when you write the file.';
      throw this.reading.error(`column ${shown(this.name)}`, message, 'UNSUPPORTED');
    }
    const column = new SpeltColumn(this.reading);
    this.file.visitNested(this.index, (row, text) => {
      if (Buffer.byteLength(text) > LIMITS.fieldBytes) throw this.reading.fieldTooLong(`row ${row + 1}`);
      column.setText(row, text);
    });
    this.reading.notice(`column ${shown(this.name)} has nested values, which are kept as JSON text.`);
    return column;
  }

  private converted(column: SpeltColumn, type: ColumnType): EncodedColumn {
    const table = { rows: this.file.rows, placeOf: (row: number) => `row ${row + 1}` };
    return columnOfType(this.name, column, type, table, this.reading);
  }
}

function holdsVariant({ element, children }: SchemaTree): boolean {
  return element.logical_type?.type === 'VARIANT' || children.some(holdsVariant);
}

function areUtf8({ bytes, offsets, size }: Spellings): boolean {
  for (let id = 0; id < size; id++)
    if (offsets[id] < offsets[size] && (bytes[offsets[id]] & 0xc0) === 0x80) return false;
  return isUtf8(bytes.subarray(0, offsets[size]));
}

function guarded<T>(reading: Reading, place: string | null, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof FdbError) throw error;
    const fault = withoutControls(String((error as Error).message).slice(0, 200));
    const message = `the Parquet file is damaged, cut short, or of a kind that cannot be read (${fault}). Copy or write it again.`;
    throw reading.error(place, message, 'BAD_INPUT', error);
  }
}

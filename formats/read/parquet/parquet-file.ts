import { type CompressionCodec, type FileMetaData, parquetMetadata, parquetSchema, type SchemaTree } from 'hyparquet';
import type { Physical } from './leaf-type.js';
import { leafPaths, nestedValues } from './nested-values.js';
import { type Page, pagesOf } from './pages.js';

/** Returns false to stop the visit. */
export type Visitor<T> = (row: number, value: T) => boolean;

/** A Parquet file in memory. Whatever is wrong with it comes out as a plain Error. */
export class ParquetFile {
  readonly rows: number;
  readonly columns: readonly SchemaTree[];
  private readonly bytes: Buffer;
  private readonly metadata: FileMetaData;
  private readonly root: SchemaTree;
  /** For each column, the index of its first leaf among a row group's chunks. */
  private readonly firstLeaves: number[] = [];

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.metadata = parquetMetadata(bytes, { geoparquet: false });
    this.root = parquetSchema(this.metadata);
    this.columns = this.root.children;
    this.rows = this.metadata.row_groups.reduce((rows, group) => rows + Number(group.num_rows), 0);
    if (this.rows !== Number(this.metadata.num_rows) || this.rows < 0) throw new Error('its row counts disagree');
    if (this.columns.some(({ element }) => typeof element.name !== 'string')) throw new Error('a column has no name');
    let leaves = 0;
    for (const column of this.columns) {
      this.firstLeaves.push(leaves);
      leaves += leafPaths([column]).length;
    }
  }

  uses(codec: CompressionCodec): boolean {
    return this.metadata.row_groups.some(({ columns }) => columns.some((chunk) => chunk.meta_data?.codec === codec));
  }

  isNested(column: number): boolean {
    const { children, element } = this.columns[column];
    return children.length > 0 || element.repetition_type === 'REPEATED';
  }

  /** Visits each value of a flat column that is not NULL. Returns whether it got to the end. */
  visit(column: number, visitor: Visitor<Physical>): boolean {
    let row = 0;
    for (const [index, group] of this.metadata.row_groups.entries()) {
      const end = row + Number(group.num_rows);
      for (const { definitionLevels, values, count } of this.pages(index, column, 0)) {
        let next = 0;
        for (let i = 0; i < count; i++, row++) {
          if (definitionLevels.length > 0 && definitionLevels[i] === 0) continue;
          if (next === values.length || row === end) throw new Error('a page has the wrong number of values');
          if (!visitor(row, values[next++])) return false;
        }
      }
      if (row !== end) throw new Error('a column chunk has the wrong number of rows');
    }
    return true;
  }

  /** Visits the JSON text of each value of a nested column that is not NULL. */
  visitNested(column: number, visitor: (row: number, text: string) => void): void {
    let row = 0;
    for (const [index, group] of this.metadata.row_groups.entries()) {
      if (group.num_rows === 0n) continue;
      const texts = nestedValues(this.root, this.columns[column], (leaf) => this.pages(index, column, leaf));
      if (texts.length !== Number(group.num_rows)) throw new Error('a column chunk has the wrong number of rows');
      for (const text of texts) {
        if (text !== null) visitor(row, text);
        row++;
      }
    }
  }

  private pages(group: number, column: number, leaf: number): Iterable<Page> {
    const chunk = this.metadata.row_groups[group].columns[this.firstLeaves[column] + leaf];
    if (chunk?.meta_data === undefined || chunk.file_path)
      throw new Error('a column chunk is encrypted, or in another file');
    return pagesOf(this.bytes, chunk.meta_data, leafPaths([this.root, this.columns[column]])[leaf]);
  }
}

import { basename, extname } from 'node:path';

export const OUTPUT_FORMATS = [
  'table',
  'csv',
  'tsv',
  'json',
  'jsonl',
  'nested-json',
  'msgpack',
  'msgpack-rows',
  'parquet',
] as const;

export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

const FORMAT_OF_EXTENSION = new Map<string, OutputFormat>([
  ...OUTPUT_FORMATS.map((format) => [`.${format}`, format] as const),
  ['.tab', 'tsv'],
  ['.ndjson', 'jsonl'],
  ['.mpk', 'msgpack'],
  ['.pq', 'parquet'],
]);

export function isGzipPath(path: string): boolean {
  return /\.gz$/i.test(path);
}

/** In lower case, with its dot, and looking past `.gz`. Empty if there is none. */
export function extensionOf(path: string): string {
  return extname(basename(path).replace(/\.gz$/i, '')).toLowerCase();
}

/** The format that a file's extension names, or null. */
export function formatOfPath(path: string): OutputFormat | null {
  return FORMAT_OF_EXTENSION.get(extensionOf(path)) ?? null;
}

export function isBinary(format: OutputFormat): boolean {
  return format === 'msgpack' || format === 'msgpack-rows' || format === 'parquet';
}

/** Whether the format spells out every row, so that its size follows their number. */
export function isFlat(format: OutputFormat): boolean {
  return format !== 'table' && format !== 'nested-json' && format !== 'msgpack';
}

import type { Encoder } from './encoder.js';
import type { OutputFormat } from './output-formats.js';

/** Loads a format's code, and the libraries behind it, only when that format is written. */
export async function loadEncoder(format: OutputFormat): Promise<Encoder> {
  switch (format) {
    case 'table':
      return (await import('./table.js')).encodeTable;
    case 'csv':
      return (await import('./delimited.js')).encodeCsv;
    case 'tsv':
      return (await import('./delimited.js')).encodeTsv;
    case 'json':
      return (await import('./json.js')).encodeJson;
    case 'jsonl':
      return (await import('./json.js')).encodeJsonLines;
    case 'nested-json':
      return (await import('./nested-json.js')).encodeNestedJson;
    case 'msgpack':
      return (await import('./msgpack.js')).encodeMsgpack;
    case 'msgpack-rows':
      return (await import('./msgpack-rows.js')).encodeMsgpackRows;
    case 'parquet':
      return (await import('./parquet.js')).encodeParquet;
  }
}

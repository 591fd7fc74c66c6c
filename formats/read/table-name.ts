import { basename } from 'node:path';

const COMPRESSION = /(?<=.)\.(?:gz|gzip|bgz)$/i;
/** A Parquet writer may put its codec in the name. An extension starts with a letter, so `.2021` is none. */
const EXTENSION = /(?<=.)(?:\.(?:snappy|zstd|gz|gzip|lz4|brotli|csv|tsv|json))?\.[a-z][a-z0-9-]*$/i;

/** The file's name without its extensions: `gene` for `data/gene.csv.gz`, and `sales.2021` for `sales.2021.csv`. */
export function tableNameOf(path: string): string {
  return basename(path).replace(COMPRESSION, '').replace(EXTENSION, '');
}

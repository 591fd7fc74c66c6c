import { basename } from 'node:path';

/** The file's name without its extensions: `gene` for `data/gene.csv.gz`, and `sales.2021` for `sales.2021.csv`. */
export function tableNameOf(path: string): string {
  const name = basename(path);
  // An extension is short and starts with a letter, so parts such as `.2021` and `.customers` stay in the name.
  return name.replace(
    /(?<=.)(?:\.(?:[a-z][a-z0-9]{0,3}|jsonl|ndjson|parquet|msgpack(?:-rows)?))?(?:\.[a-z][a-z0-9-]*)$/i,
    '',
  );
}

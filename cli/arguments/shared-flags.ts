import { OUTPUT_FORMATS } from '../../formats/write/output-formats.js';
import { choice, converted, path, text, texts, toggle } from './flag.js';

/** Every command takes these. */
export const GLOBAL_FLAGS = {
  quiet: { ...toggle('Show no progress, timing or summary line'), short: 'q' },
  memoryLimit: converted(
    'SIZE',
    'Memory budget, such as 500MB or 4GiB (default: half of the memory, at most 8GiB)',
    'a size with its unit, such as 500MB or 4GiB',
    bytesOf,
  ),
  help: { ...toggle('Show help'), short: 'h' },
  version: toggle('Show the version'),
};

export const PLAN_FLAGS = {
  optimiser: choice('NAME', ['auto', 'exhaustive', 'greedy'] as const, 'How to search for a plan (default auto)'),
  cost: choice('NAME', ['estimate', 'bound'] as const, 'What the search minimises (default estimate)'),
};

export const OUTPUT_FLAGS = {
  format: choice(
    'NAME',
    OUTPUT_FORMATS,
    'Output format (default: from the extension of --output, else table on a terminal, else csv)',
  ),
  output: { ...path('Write to this file. A name that ends in .gz is compressed'), short: 'o' },
  spreadsheet: toggle('Write CSV or TSV that is safe to open in a spreadsheet'),
};

export const SQL_FILE = path('Read the SQL from this file, or from standard input if it is -');
export const PARAMETERS = texts('VALUE', 'The value of $1; repeat it for $2 and so on');
export const REPLACE = toggle('Replace a factorisation of the same name');
export const FTREE = text('TREE', 'Store it over this f-tree, such as "a(b,c(d))"');
export const AS_JSON = toggle('Print the report as JSON');

/** kB, MB and GB are powers of 1000; KiB, MiB, GiB and the bare letters are powers of 1024. */
function bytesOf(size: string): number | null {
  const parts = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(ib|b)?|b)?$/.exec(size.toLowerCase());
  if (parts === null) return null;
  const [, amount, prefix, suffix] = parts;
  const power = prefix === undefined ? 0 : 'kmgt'.indexOf(prefix) + 1;
  const bytes = Math.floor(Number(amount) * (suffix === 'b' ? 1000 : 1024) ** power);
  return bytes > 0 && Number.isSafeInteger(bytes) ? bytes : null;
}

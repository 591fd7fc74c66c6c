import { discover } from '../compiler/discovery/discover.js';
import { fitFTree } from '../compiler/discovery/fit-ftree.js';
import { factoriseTable } from '../compiler/from-table.js';
import { FdbError } from '../errors/fdb-error.js';
import type { Factorisation } from '../factorisation/factorisation.js';
import { minimise } from '../factorisation/minimise.js';
import { resolveFTree } from '../ftree/target.js';
import type { CatalogueEntry } from '../storage/store-directory.js';
import { overGivenFTree } from './given-ftree.js';
import { measure } from './metadata.js';
import type { ImportOptions } from './options.js';
import { readingFlagsOf } from './reading-flags.js';
import { type InputRow, tableOfRows } from './rows-in-memory.js';
import { guarded, pause, type Workspace } from './session.js';
import { Table } from './table.js';

export type Importable = Table | Iterable<InputRow>;

/** @internal */
export async function importTable(
  space: Workspace,
  name: string,
  input: Importable,
  options: ImportOptions,
): Promise<CatalogueEntry> {
  space.directory.checkWritable(name, options.replace);
  const table =
    input instanceof Table
      ? ((await input.reread(readingFlagsOf(options), options)) ?? input)
      : tableOf(input, options);
  const { content, columns } = table;
  const { factorisation, metadata } = guarded(space, options, () => {
    const made = factorise(table, options);
    return {
      factorisation: made,
      metadata: measure(made, { sql: 'sql' in content ? content.sql : null, sources: [] }),
    };
  });
  await pause(options);
  return space.directory.write(name, { columns, factorisation }, metadata, options);
}

export function tableOf(input: Importable, options: ImportOptions): Table {
  if (input instanceof Table) return checkedAgainst(input, options);
  if (typeof input === 'object' && input !== null && Symbol.iterator in input) {
    const { columns, header, type, ...others } = readingFlagsOf(options);
    const [unused] = Object.keys(others);
    if (unused !== undefined) {
      throw new FdbError(
        'BAD_OPTION',
        `The option "${unused}" is for reading a file, but these rows are in memory. Leave it out.`,
      );
    }
    return new Table(tableOfRows(input, options), []);
  }
  throw new FdbError(
    'BAD_INPUT',
    'import takes what readTable returns, or a list of row objects. For a file, pass `await readTable(path)`.',
  );
}

/** One object of options may serve both readTable and factorise. What it says of the columns must then be so already. */
function checkedAgainst(table: Table, { type = {}, columns }: ImportOptions): Table {
  const types = new Map(table.columns.map((column) => [column.name.toLowerCase(), column.type]));
  const typed = Object.entries(type).every(([name, wanted]) => types.get(name.toLowerCase()) === wanted);
  if (typed && (columns ?? []).every((name, i) => table.columns[i]?.name === name)) return table;
  throw new FdbError(
    'BAD_OPTION',
    'The table is already read, so "type" and "columns" cannot change it. Pass them to readTable.',
  );
}

/** @internal */
export function factorise({ content, columns }: Table, options: ImportOptions): Factorisation {
  const roots =
    options.ftree === undefined
      ? null
      : resolveFTree(
          options.ftree,
          columns.map(({ name }) => name),
        );
  if ('factorisation' in content)
    return minimise(roots === null ? content.factorisation : overGivenFTree(content.factorisation, roots, options));
  if (roots !== null) return fitFTree(content, roots);
  return options.noDiscover ? minimise(factoriseTable(content)) : discover(content, options);
}

import { readFile } from 'node:fs/promises';
import { FdbError } from '../errors/fdb-error.js';
import type { Factorisation } from '../factorisation/factorisation.js';
import { minimise } from '../factorisation/minimise.js';
import { resolveFTree } from '../ftree/target.js';
import type { CatalogueEntry } from '../storage/store-directory.js';
import { nameKey } from '../values/names.js';
import { overGivenFTree } from './given-ftree.js';
import { measure, metadataOf, type Recipe } from './metadata.js';
import { relationOf } from './named.js';
import type { CompileOptions, WorkOptions } from './options.js';
import { answer } from './plan/answer.js';
import { guarded, pause, type Workspace, withTables } from './session.js';
import { bind } from './statements.js';
import { storedShape } from './stored-shape.js';
import { shapeForWorkload } from './workload.js';
import { bindWorkload } from './workload-queries.js';

export async function compile(
  space: Workspace,
  name: string,
  sql: string,
  options: CompileOptions,
): Promise<CatalogueEntry> {
  const { ftree, workload, optimiser, cost, replace = false } = options;
  if (ftree !== undefined && workload !== undefined) {
    throw new FdbError('BAD_OPTION', '--ftree and --workload each choose the f-tree. Give only one of them.');
  }
  const queries = workload === undefined ? undefined : await readWorkload(workload);
  return follow(space, name, { sql, ftree, queries, optimiser, cost, sources: [] }, replace, options);
}

export function refresh(space: Workspace, name: string, options: WorkOptions): Promise<CatalogueEntry> {
  const entry = space.directory.find(name);
  const { recipe } = metadataOf(entry);
  if (recipe.sources.some((source) => nameKey(source.name) === nameKey(entry.name))) {
    throw new FdbError(
      'BAD_QUERY',
      `"${entry.name}" replaced a table that its query read, so refreshing would apply the query twice. Compile it again with --replace.`,
    );
  }
  if (recipe.sql !== null) return follow(space, entry.name, { ...recipe, sql: recipe.sql }, true, options);
  throw new FdbError(
    'BAD_QUERY',
    `"${entry.name}" was imported, so it has no query to compile again. Import its file again with --replace.`,
  );
}

async function readWorkload(path: string): Promise<string> {
  try {
    return (await readFile(path, 'utf8')).replace(/^\uFEFF/, '');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === 'ENOENT' ? 'there is no such file' : message;
    throw new FdbError(
      code === 'ENOENT' ? 'FILE_NOT_FOUND' : 'IO_ERROR',
      `Cannot read the workload ${path}: ${reason}. Give the path of a file of queries, separated by semicolons.`,
    );
  }
}

async function follow(
  space: Workspace,
  name: string,
  recipe: Recipe & { readonly sql: string },
  replace: boolean,
  control: WorkOptions,
): Promise<CatalogueEntry> {
  space.directory.checkWritable(name, replace);
  const options = { ...control, optimiser: recipe.optimiser, cost: recipe.cost };
  const made = await withTables(
    space,
    () => bind(space, recipe.sql, []),
    async ({ statement, entries }, { sources }) => {
      const columns = statement.columns.map((column) => ({ name: column.name, type: column.type }));
      const roots =
        recipe.ftree === undefined
          ? null
          : resolveFTree(
              recipe.ftree,
              columns.map((column) => column.name),
            );
      const workload =
        recipe.queries === undefined ? null : await bindWorkload(space, recipe.queries, { name, columns }, options);
      const { query } = statement;
      if (query.kind === 'order' && query.keys.length > 0 && query.limit === null && query.offset === 0n) {
        options.onNotice?.('A factorisation keeps no order of rows. Put the ORDER BY in the queries on it.');
      }
      const result = guarded(space, options, () => answer({ statement, sources, options, purpose: 'compile' }));
      await pause(options);
      options.onProgress?.({ phase: 'sharing equal subtrees', done: 0, total: null, unit: 'steps' });
      const shaped = guarded(space, options, (): Factorisation => {
        const relation = relationOf(result.rows);
        if (roots !== null) return minimise(overGivenFTree(relation, roots, options));
        return storedShape(relation, options);
      });
      const factorisation = workload === null ? shaped : await shapeForWorkload(space, workload, shaped, options);
      await pause(options);
      const read = entries.map((entry) => ({ name: entry.name, id: entry.id }));
      return {
        columns,
        factorisation,
        metadata: guarded(space, options, () => measure(factorisation, { ...recipe, sources: read })),
      };
    },
  );
  return space.directory.write(name, made, made.metadata, { ...control, replace });
}

import type { Control } from '../errors/control.js';
import { FdbError } from '../errors/fdb-error.js';
import { defaultMemoryLimit } from '../errors/memory-budget.js';
import { formatFactorisation } from '../factorisation/notation.js';
import { allRows } from '../factorisation/rows.js';
import { withScratch } from '../factorisation/scratch.js';
import { type CatalogueEntry, StoreDirectory } from '../storage/store-directory.js';
import { nameKey } from '../values/names.js';
import { compareText } from '../values/value.js';
import { checkOptions, checkText } from './check-options.js';
import { describeEntry } from './describe.js';
import type { Importable } from './import.js';
import { metadataOf } from './metadata.js';
import type {
  CompileOptions,
  DescribeOptions,
  ExplainOptions,
  ImportOptions,
  OpenOptions,
  Parameter,
  QueryOptions,
  WorkOptions,
} from './options.js';
import { answer } from './plan/answer.js';
import type { Source } from './plan/run.js';
import type { Description, Explanation, Verification } from './reports.js';
import { Result } from './result.js';
import { emptySources, guarded, loaded, pause, type Workspace, withTables } from './session.js';
import { bind } from './statements.js';

/** Opens the store in the directory `path`. */
export async function open(path: string, options: OpenOptions = {}): Promise<Store> {
  checkText(path, 'The path of a store');
  checkOptions('open', options);
  const { create, memoryLimit = defaultMemoryLimit() } = options;
  return new Store({ directory: await StoreDirectory.open(path, { create, memoryLimit }), memoryLimit });
}

/** A directory of named factorisations. What a query loads stays in memory for the next, within the budget. */
export class Store {
  readonly #space: Workspace;

  /** @internal */
  constructor(space: Workspace) {
    this.#space = space;
  }

  /** Stores a table from `readTable`, or rows from memory, as a normalised factorisation. */
  async import(name: string, table: Importable, options: ImportOptions = {}): Promise<Description> {
    checkText(name, 'The name of a table');
    checkOptions('import', options);
    const { importTable } = await import('./import.js');
    return this.#describe(await importTable(this.#space, name, table, options));
  }

  /** Stores the result of a query as a factorisation that no longer needs its sources. */
  async compile(name: string, sql: string, options: CompileOptions = {}): Promise<Description> {
    checkText(name, 'The name of a table');
    checkText(sql, 'The SQL');
    checkOptions('compile', options);
    const { compile } = await import('./compile.js');
    return this.#describe(await compile(this.#space, name, sql, options));
  }

  /** Compiles again, with the remembered query and options. */
  async refresh(name: string, options: WorkOptions = {}): Promise<Description> {
    checkOptions('refresh', options);
    const { refresh } = await import('./compile.js');
    return this.#describe(await refresh(this.#space, name, options));
  }

  /** `parameters` are the values of `$1`, `$2` and so on. */
  async query(sql: string, parameters: readonly Parameter[] = [], options: QueryOptions = {}): Promise<Result> {
    checkQuery('query', sql, parameters, options);
    const space = this.#space;
    const rows = await withTables(
      space,
      () => bind(space, sql, parameters),
      ({ statement }, { sources }) =>
        withScratch(() =>
          guarded(space, options, () => loaded(answer({ statement, sources, options, purpose: 'query' }).rows)),
        ),
    );
    await pause(options);
    return new Result(rows, parameters.length === 0 && options.sample === undefined ? sql : null);
  }

  /** The f-plan of a query, step by step. No data is read without `analyse`. */
  async explain(
    sql: string,
    parameters: readonly Parameter[] = [],
    options: ExplainOptions = {},
  ): Promise<Explanation> {
    checkQuery('explain', sql, parameters, options);
    const space = this.#space;
    const { explanationOf } = await import('./explain.js');
    if (!options.analyse) {
      const { statement, entries } = await bind(space, sql, parameters);
      return guarded(space, options, () =>
        explanationOf(answer({ statement, sources: emptySources(entries), options, purpose: 'plan' })),
      );
    }
    return withTables(
      space,
      () => bind(space, sql, parameters),
      ({ statement }, { sources, bytesRead }) =>
        guarded(space, options, () => {
          const before = bytesRead();
          const result = answer({ statement, sources, options, purpose: 'analyse' });
          loaded(result.rows);
          return explanationOf(result, bytesRead() - before);
        }),
    );
  }

  /** All the rows of one factorisation, as `fdb export` writes them. */
  async read(name: string, options: WorkOptions = {}): Promise<Result> {
    checkOptions('read', options);
    return this.#withTable(name, options, (entry, source) => {
      const rows = loaded(allRows({ columns: entry.columns, factorisation: source.load() }));
      return new Result(rows, metadataOf(entry).recipe.sql);
    });
  }

  /** Every factorisation, in order of name. */
  async list(): Promise<Description[]> {
    const descriptions = this.#space.directory.entries().map((entry) => this.#describe(entry));
    return descriptions.sort((a, b) => compareText(nameKey(a.name), nameKey(b.name)));
  }

  async describe(name: string, options: DescribeOptions = {}): Promise<Description> {
    checkOptions('describe', options);
    if (!options.expression) return this.#describe(this.#space.directory.find(name));
    return this.#withTable(name, {}, (entry, source) => ({
      ...this.#describe(entry),
      expression: formatFactorisation(source.load()),
    }));
  }

  /** Removes a factorisation and frees its disk space. What was compiled from it stays. */
  async drop(name: string, options: Control = {}): Promise<void> {
    checkOptions('drop', options);
    await this.#space.directory.drop(name, options);
  }

  /** Checks every checksum and every invariant. */
  async verify(options: Control = {}): Promise<Verification> {
    checkOptions('verify', options);
    return this.#space.directory.verify(options);
  }

  /** Results stay readable. Any later call fails with STORE_CLOSED. */
  async close(): Promise<void> {
    await this.#space.directory.close();
  }

  #describe(entry: CatalogueEntry): Description {
    return describeEntry(entry, this.#space.directory.entries());
  }

  #withTable<T>(name: string, options: WorkOptions, work: (entry: CatalogueEntry, source: Source) => T): Promise<T> {
    const space = this.#space;
    return withTables(
      space,
      () => ({ entries: [space.directory.find(name)] }),
      ({ entries: [entry] }, { sources }) =>
        guarded(space, options, () => work(entry, sources.get(entry.name) as Source)),
    );
  }
}

function checkQuery(method: 'query' | 'explain', sql: unknown, parameters: unknown, options: unknown): void {
  checkText(sql, 'The SQL');
  if (!Array.isArray(parameters)) {
    throw new FdbError(
      'BAD_PARAMETER',
      `The parameters must be a list. With options alone, write ${method}(sql, [], options).`,
    );
  }
  checkOptions(method, options);
}

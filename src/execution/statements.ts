/** From SQL text to a statement and the tables that it reads. */
import type { Statement } from '../sql/query.js';
import type { CatalogueEntry } from '../storage/store-directory.js';
import type { Parameter } from './options.js';
import type { Workspace } from './session.js';

export interface Bound {
  readonly statement: Statement;
  readonly entries: readonly CatalogueEntry[];
}

const KEPT = { statements: 100, characters: 20_000 } as const;

/** Recent statements by their text, for as long as the catalogue stays as it is. Each is still planned and run anew. */
const recent = new WeakMap<readonly CatalogueEntry[], Map<string, Bound>>();

let binder: typeof import('../sql/bind.js') | undefined;

export async function bind({ directory }: Workspace, sql: string, parameters: readonly Parameter[]): Promise<Bound> {
  binder ??= await import('../sql/bind.js');
  const all = directory.entries();
  const kept = recent.get(all) ?? new Map<string, Bound>();
  const known = parameters.length === 0 ? kept.get(sql) : undefined;
  if (known !== undefined) return known;
  const statement = await binder.bindSql(sql, parameters, all);
  const bound = { statement, entries: all.filter(({ name }) => statement.tables.includes(name)) };
  if (parameters.length === 0 && !statement.readsClock && sql.length <= KEPT.characters) {
    if (kept.size === KEPT.statements) kept.clear();
    recent.set(all, kept.set(sql, bound));
  }
  return bound;
}

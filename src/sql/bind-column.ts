/** What a name in an expression refers to: a column of FROM, else a select item's alias, else an outer column. */
import type { ColumnRef } from 'libpg-query';
import { attributesIn } from '../expressions/expression.js';
import { expressionKey } from '../expressions/text.js';
import { nameKey } from '../values/names.js';
import type { Clause, SelectItem, Syntax } from './binding.js';
import type { NamedTerm } from './scope.js';
import { fail, refuse, unsupported } from './syntax.js';
import type { Term } from './term.js';

export function partsOf(reference: ColumnRef, clause: Clause): { table: string | undefined; name: string } {
  const names = clause.binding.names(reference.fields);
  if (names.length > 2) refuse('schemaname');
  return { table: names.at(-2), name: names[names.length - 1] };
}

export function bindColumn(reference: ColumnRef, clause: Clause): Term {
  const { table, name } = partsOf(reference, clause);
  if (name === '') fail('BAD_QUERY', '* can only be a whole select item, or stand in count(*). Name a column.');
  const found = clause.scope.find(table, name);
  const item = table === undefined ? aliased(name, clause) : undefined;
  const hidden =
    found && item && clause.name !== 'SELECT' && clause.grouping?.active && !clause.grouping.covers(found.term);
  if (found !== undefined && !hidden) return readColumn(found, reference.location, clause);
  if (item !== undefined) return clause.binding.expression(item.syntax, itemClause(item, clause));
  const outer = outerColumn(table, name, reference.location, clause);
  if (outer !== undefined) return outer;
  const written = (part: string): string => clause.binding.source.written(part, reference.location);
  let nearest = clause;
  for (let other: Clause | null = clause; table !== undefined && other !== null; other = other.environment.outer) {
    if (nearest.scope.rangesNamed(table).length === 0 && other.scope.rangesNamed(table).length > 0) nearest = other;
  }
  const aliases = [...(clause.aliases?.keys() ?? [])].flatMap((key) => aliased(key, clause)?.name ?? []);
  return nearest.scope.unknownColumn(table && written(table), written(name), aliases);
}

export function readColumn({ name, term }: NamedTerm, location: number | undefined, { grouping }: Clause): Term {
  if (grouping !== undefined && grouping.ungrouped === undefined && !grouping.covers(term)) {
    grouping.ungrouped = { name, location };
  }
  return term;
}

/** Whether this is just a column of FROM, and not an alias or any other expression. */
export function namesColumn(syntax: Syntax, clause: Clause): boolean {
  if (!('ColumnRef' in syntax)) return 'Starred' in syntax;
  const { table, name } = partsOf(syntax.ColumnRef, clause);
  return clause.scope.find(table, name) !== undefined;
}

/** Where a select item is bound when another clause refers to it. */
export function itemClause(item: SelectItem, clause: Clause): Clause {
  return { ...clause, aliasesBefore: item.position };
}

function aliased(name: string, { aliases, aliasesBefore = Infinity }: Clause): SelectItem | undefined {
  const item = aliases?.get(nameKey(name));
  return item !== undefined && item.position < aliasesBefore ? item : undefined;
}

function outerColumn(
  table: string | undefined,
  name: string,
  location: number | undefined,
  clause: Clause,
): Term | undefined {
  const { outer } = clause.environment;
  if (outer === null) return undefined;
  const found = outer.scope.find(table, name);
  const term = found ? readColumn(found, location, outer) : outerColumn(table, name, location, outer);
  if (term === undefined) return undefined;
  const collected = clause.outerAttributes ?? refuseCorrelation(`Reading the outer column "${name}" here`);
  for (const attribute of attributesIn(term)) collected.add(attribute);
  return term;
}

export function refuseCorrelation(what: string): never {
  return unsupported(
    what,
    'A subquery in an expression can be correlated only by equalities in its WHERE. Use a join instead.',
  );
}

const POSITIONS = /^(location|.*list_(start|end))$/;
const keysOfScope = new WeakMap<object, { ids: Map<string, string>; known: Map<object, string> }>();

/**
 * Equal for two expressions that are written alike, once names are resolved. A select item matches a group by this
 * and not by its bound form, from which folding may have removed the group.
 */
export function syntaxKey(syntax: Syntax, clause: Clause): string {
  const { binding, scope } = clause;
  const keys = keysOfScope.get(scope) ?? { ids: new Map(), known: new Map() };
  keysOfScope.set(scope, keys);
  const describe = (node: Syntax, resolving: boolean): string => {
    if ('Starred' in node) return expressionKey(node.Starred.term);
    if ('ColumnRef' in node && resolving) {
      const { table, name } = partsOf(node.ColumnRef, clause);
      const found = scope.find(table, name);
      return found ? expressionKey(found.term) : JSON.stringify([table, name]);
    }
    const parts = Object.entries(node).map(([field, part]: [string, unknown]) => {
      // These two are spelt as other things for the parser.
      if (field === 'location') return /^(try_cast|\/\/)/.exec(binding.source.keyAt(part as number))?.[0];
      if (POSITIONS.test(field)) return '';
      if (typeof part === 'object') return `${field}:${keyOf(part as Syntax, resolving && field !== 'subselect')}`;
      return `${field}=${JSON.stringify(typeof part === 'string' ? binding.source.name(part) : part)}`;
    });
    return parts.join();
  };
  const keyOf = (node: Syntax, resolving: boolean): string => {
    if ('ColumnRef' in node && resolving) {
      const { table, name } = partsOf(node.ColumnRef, clause);
      const item = table === undefined && !scope.find(table, name) ? aliased(name, clause) : undefined;
      if (item !== undefined) return binding.within(node, () => syntaxKey(item.syntax, itemClause(item, clause)));
    }
    if (!keys.known.has(node)) {
      const description = describe(node, resolving);
      if (!keys.ids.has(description)) keys.ids.set(description, String(keys.ids.size));
      keys.known.set(node, keys.ids.get(description));
    }
    return keys.known.get(node);
  };
  return keyOf(syntax, true);
}

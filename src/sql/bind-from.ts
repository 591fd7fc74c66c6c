import type { Alias, JoinExpr, Node, RangeVar } from 'libpg-query';
import { present } from '../errors/fdb-error.js';
import type { Expression } from '../expressions/expression.js';
import type { SortKey } from '../factorisation/rows.js';
import { nameKey, uniqueNames } from '../values/names.js';
import { refuseCorrelation } from './bind-column.js';
import { bindCondition } from './bind-expression.js';
import type { Binding, Clause, Relation, WithQuery } from './binding.js';
import { coalesce } from './calls.js';
import { comparison } from './comparisons.js';
import { reads } from './correlation.js';
import { filtered, termOf } from './projection.js';
import type { Query } from './query.js';
import { advice, type NamedTerm, Scope } from './scope.js';
import { allowOnly, fail, kindOf, refuse } from './syntax.js';
import { connect } from './term.js';

/** A product and the conditions of its inner joins, which stay open so that WHERE can join them. */
export interface From {
  readonly inputs: readonly Query[];
  readonly conditions: readonly Expression[];
  readonly scope: Scope;
  readonly order: readonly SortKey[];
}

type Context = Pick<Clause, 'binding' | 'environment' | 'outerAttributes'>;

const ONE_ROW: Query = { kind: 'values', fields: [], rows: [[]] };

export function bindFrom(items: readonly Node[], context: Context): From {
  const parts = items.map((item) => bindItem(item, context));
  if (parts.length === 1) return parts[0];
  return {
    inputs: parts.flatMap(({ inputs }) => inputs),
    conditions: parts.flatMap(({ conditions }) => conditions),
    scope: new Scope(
      parts.flatMap(({ scope }) => scope.ranges),
      parts.flatMap(({ scope }) => scope.columns),
    ),
    order: [],
  };
}

export function joined(inputs: readonly Query[], conditions: readonly Expression[]): Query {
  return filtered(inputs.length > 1 ? { kind: 'product', inputs } : (inputs[0] ?? ONE_ROW), conditions);
}

/** Each use of a WITH query is bound anew, so that it has attributes of its own. */
export function bindWithQuery(query: WithQuery, binding: Binding): Relation {
  query.used = true;
  const relation = binding.query(present(query.syntax.ctequery, 'WITH query'), query.environment);
  const columns = binding.within(query.syntax, () =>
    renamed(relation.columns, query.name, query.syntax.aliascolnames, binding),
  );
  return { ...relation, columns };
}

function bindItem(syntax: Node, context: Context): From {
  const { binding, environment } = context;
  return binding.within(syntax, () => {
    if ('RangeVar' in syntax) return bindTable(syntax.RangeVar, context);
    if ('JoinExpr' in syntax) return bindJoin(syntax.JoinExpr, context);
    if (!('RangeSubselect' in syntax)) refuse(kindOf(syntax));
    allowOnly(syntax.RangeSubselect, 'subquery', 'alias');
    const { subquery, alias } = syntax.RangeSubselect;
    return fromRelation(binding.query(present(subquery, 'subquery'), environment), null, alias, binding);
  });
}

function bindTable(syntax: RangeVar, { binding, environment }: Context): From {
  allowOnly(syntax, 'relname', 'alias', 'inh', 'relpersistence');
  const name = binding.source.name(syntax.relname ?? '');
  const others: string[] = [];
  for (let query = environment.withQueries; query !== null; query = query.environment.withQueries) {
    if (nameKey(query.name) === nameKey(name))
      return fromRelation(bindWithQuery(query, binding), name, syntax.alias, binding);
    others.push(query.name);
  }
  const table = binding.tables.get(nameKey(name));
  if (table === undefined) {
    const written = binding.source.written(name, syntax.location);
    const names = [...others, ...[...binding.tables.values()].map((other) => other.name)];
    const remedy = advice(written, names, 'The tables are') || ' The store is empty: import a file first.';
    fail('UNKNOWN_TABLE', `There is no table "${written}".${remedy}`);
  }
  binding.tablesRead.add(table.name);

  const qualifier = binding.source.name(syntax.alias?.aliasname ?? '') || table.name;
  const columns = table.columns.map(({ name, type }) => ({
    name,
    type,
    attribute: binding.attribute(name, qualifier),
  }));
  const query: Query = { kind: 'scan', table: table.name, columns };
  return fromRelation({ query, columns, order: [], correlations: [] }, table.name, syntax.alias, binding);
}

function fromRelation(
  { query, columns, order }: Relation,
  name: string | null,
  alias: Alias | undefined,
  binding: Binding,
): From {
  const named = columns.map((column) => ({ name: column.name, term: termOf(column) }));
  return { inputs: [query], conditions: [], scope: scopeOf(named, name, alias, binding), order };
}

function scopeOf(
  named: readonly NamedTerm[],
  ownName: string | null,
  alias: Alias | undefined,
  binding: Binding,
): Scope {
  const name = alias ? binding.source.name(alias.aliasname ?? '') : ownName;
  const columns = renamed(named, name ?? '', alias?.colnames, binding);
  return new Scope([{ name, columns }], columns);
}

function renamed<Named extends { readonly name: string }>(
  columns: readonly Named[],
  table: string,
  aliases: readonly Node[] | undefined,
  binding: Binding,
): readonly Named[] {
  if (aliases === undefined) return columns;
  if (aliases.length > columns.length) {
    fail(
      'BAD_QUERY',
      `"${table}" has ${columns.length} columns, but ${aliases.length} names for them. Give fewer names.`,
    );
  }
  const given = binding.source.columnAliases(table, binding.names(aliases));
  return uniqueNames(columns.map(({ name }, i) => given[i] ?? name)).map((name, i) => ({ ...columns[i], name }));
}

function bindJoin(syntax: JoinExpr, context: Context): From {
  allowOnly(syntax, 'jointype', 'isNatural', 'larg', 'rarg', 'usingClause', 'quals', 'alias');
  const { binding } = context;
  const left = bindItem(present(syntax.larg, 'side of a join'), context);
  const right = bindItem(present(syntax.rarg, 'side of a join'), context);
  const { columns, equalities } = binding.within(syntax.rarg ?? {}, () =>
    mergeColumns(syntax, left.scope, right.scope, binding),
  );
  const both = new Scope(left.scope.ranges.concat(right.scope.ranges), columns);
  const on = syntax.quals ? [bindCondition(syntax.quals, { ...context, scope: both, name: 'ON' })] : equalities;
  const scope = syntax.alias ? scopeOf(columns, null, syntax.alias, binding) : both;
  const conditions = left.conditions.concat(right.conditions, on);
  if (syntax.jointype === 'JOIN_INNER')
    return { inputs: left.inputs.concat(right.inputs), conditions, scope, order: [] };
  if (conditions.some((condition) => reads(condition, context.outerAttributes))) {
    refuseCorrelation('A correlated condition in or under an outer join');
  }
  const [kept, padded] = syntax.jointype === 'JOIN_RIGHT' ? [right, left] : [left, right];
  const join: Query = {
    kind: 'outer-join',
    full: syntax.jointype === 'JOIN_FULL',
    left: joined(kept.inputs, kept.conditions),
    right: joined(padded.inputs, padded.conditions),
    condition: connect('and', on),
  };
  return { inputs: [join], conditions: [], scope, order: [] };
}

/** The columns of a join. As in DuckDB, one of USING or NATURAL stands where the left side has it. */
function mergeColumns(
  syntax: JoinExpr,
  left: Scope,
  right: Scope,
  binding: Binding,
): { columns: NamedTerm[]; equalities: Expression[] } {
  const names = syntax.isNatural
    ? right.columns.map(({ name }) => name).filter((name) => left.find(undefined, name))
    : binding.names(syntax.usingClause);
  if (names.length === 0) {
    if (syntax.isNatural)
      fail('BAD_QUERY', 'The sides of this NATURAL JOIN share no column name. Use ON, or CROSS JOIN.');
    return { columns: left.columns.concat(right.columns), equalities: [] };
  }
  const merged = new Map<NamedTerm, NamedTerm | null>();
  const equalities: Expression[] = [];
  for (const name of names) {
    const [a, b] = [left, right].map((side) => side.find(undefined, name) ?? missingUsing(name, side, side === left));
    if (merged.has(a)) continue;
    equalities.push(comparison('=', a.term, b.term));
    const term = syntax.jointype === 'JOIN_RIGHT' ? b.term : a.term;
    merged
      .set(a, { name: a.name, term: syntax.jointype === 'JOIN_FULL' ? coalesce([a.term, b.term]) : term })
      .set(b, null);
  }
  const columns = left.columns.concat(right.columns).filter((column) => merged.get(column) !== null);
  return { columns: columns.map((column) => merged.get(column) ?? column), equalities };
}

function missingUsing(name: string, side: Scope, isLeft: boolean): never {
  const remedy = advice(
    name,
    side.columns.map((column) => column.name),
    'Its columns are',
  );
  return fail(
    'UNKNOWN_COLUMN',
    `The ${isLeft ? 'left' : 'right'} side of this join has no column "${name}" for USING.${remedy}`,
  );
}

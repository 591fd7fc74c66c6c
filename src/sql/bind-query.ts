import type { Node, SelectStmt, WithClause } from 'libpg-query';
import { present } from '../errors/fdb-error.js';
import { nameKey } from '../values/names.js';
import type { ColumnType } from '../values/value.js';
import { bindWithQuery } from './bind-from.js';
import { bindOrder, bindPage, paged } from './bind-order.js';
import { bindSelect } from './bind-select.js';
import {
  type Binding,
  type Clause,
  checkColumnCount,
  type Environment,
  type Relation,
  type RelationColumn,
  type Use,
  type WithQuery,
} from './binding.js';
import { unify, wider } from './coerce.js';
import { Projection, termOf } from './projection.js';
import type { Query } from './query.js';
import { Scope } from './scope.js';
import { allowOnly, fail, itemsOf, kindOf, refuse, unsupported } from './syntax.js';
import { cast, evaluate } from './term.js';

type Rows = Pick<Relation, 'query' | 'columns'>;

/** A SELECT, VALUES or set operation, with its WITH. Reach this through `Binding.query`. */
export function bindQuery(node: Node, binding: Binding, around: Environment, use: Use): Relation {
  if (!('SelectStmt' in node)) refuse(kindOf(node));
  const syntax = node.SelectStmt;
  allowOnly(
    syntax,
    'withClause',
    'distinctClause',
    'targetList',
    'fromClause',
    'whereClause',
    'groupClause',
    'groupDistinct',
    'havingClause',
    'valuesLists',
    'op',
    'all',
    'larg',
    'rarg',
    'sortClause',
    'limitOffset',
    'limitCount',
    'limitOption',
  );
  const declared = syntax.withClause ? declareWithQueries(syntax.withClause, binding, around) : [];
  const environment = { ...around, withQueries: declared.at(-1) ?? around.withQueries };
  let relation: Relation;
  if (syntax.op === 'SETOP_NONE' && syntax.valuesLists === undefined)
    relation = bindSelect(syntax, binding, environment, use);
  else {
    const rows = syntax.valuesLists
      ? bindValues(syntax.valuesLists, binding, environment)
      : bindSetOperation(syntax, binding, environment);
    relation = ordered(rows, syntax, binding, environment);
  }
  for (const query of declared.reverse()) if (!query.used) checkUnused(query, binding);
  return relation;
}

function declareWithQueries(syntax: WithClause, binding: Binding, around: Environment): WithQuery[] {
  binding.within(syntax, () => allowOnly(syntax, 'ctes'));
  const declared = new Map<string, WithQuery>();
  let { withQueries } = around;
  for (const node of syntax.ctes ?? []) {
    if (!('CommonTableExpr' in node)) refuse(kindOf(node));
    binding.within(node, () => {
      allowOnly(node.CommonTableExpr, 'ctename', 'aliascolnames', 'ctematerialized', 'ctequery');
      const name = binding.source.name(node.CommonTableExpr.ctename ?? '');
      if (declared.has(nameKey(name))) fail('BAD_QUERY', `WITH names "${name}" twice. Rename one.`);
      // Each use searches the list.
      binding.spend(declared.size);
      withQueries = { name, syntax: node.CommonTableExpr, environment: { ...around, withQueries }, used: false };
      declared.set(nameKey(name), withQueries);
    });
  }
  return [...declared.values()];
}

/** Reports the errors of a WITH query that nothing reads, and counts its parameters, but keeps nothing of it. */
function checkUnused(query: WithQuery, binding: Binding): void {
  const { size } = binding.tablesRead;
  const { length } = binding.subqueries;
  bindWithQuery(query, binding);
  binding.subqueries.length = length;
  for (const table of [...binding.tablesRead].slice(size)) binding.tablesRead.delete(table);
}

function bindValues(lists: readonly Node[], binding: Binding, environment: Environment): Rows {
  const clause: Clause = { binding, environment, scope: new Scope([], []), name: 'VALUES' };
  const subqueries = binding.subqueries.length;
  const width = itemsOf(lists[0]).length;
  checkColumnCount(width);
  const terms = lists.map((list) =>
    binding.within(list, () => {
      const row = itemsOf(list).map((item) => binding.expression(item, clause));
      if (row.length !== width)
        fail('BAD_QUERY', `This row has ${row.length} values, but the first has ${width}. Give each as many.`);
      if (binding.subqueries.length > subqueries) unsupported('A subquery in VALUES', 'Use SELECT with UNION ALL.');
      return row;
    }),
  );
  const unified = terms[0].map((_, i) => unify(terms.map((row) => row[i])));
  const columns = unified.map(([{ type }], i): RelationColumn => {
    const untyped = terms.every((row) => row[i].untyped === 'null') ? 'null' : undefined;
    return { name: `col${i}`, attribute: binding.attribute(`col${i}`), type, untyped };
  });
  const rows = terms.map((_, row) => unified.map((values) => evaluate(values[row])));
  return { query: { kind: 'values', fields: columns, rows }, columns };
}

function bindSetOperation(syntax: SelectStmt, binding: Binding, environment: Environment): Rows {
  const operator = syntax.op === 'SETOP_UNION' ? 'union' : syntax.op === 'SETOP_INTERSECT' ? 'intersect' : 'except';
  const [left, right] = [syntax.larg, syntax.rarg].map((side) =>
    binding.query({ SelectStmt: present(side, 'query') }, environment),
  );
  if (left.columns.length !== right.columns.length) {
    const message = `The sides of ${operator.toUpperCase()} have ${left.columns.length} and ${right.columns.length} columns. Give each as many.`;
    binding.within(syntax.rarg ?? {}, () => fail('BAD_QUERY', message));
  }
  const columns = left.columns.map((a, i): RelationColumn => {
    const b = right.columns[i];
    return {
      name: a.name,
      attribute: binding.attribute(a.name),
      type: commonType(a, b),
      untyped: a.untyped && b.untyped,
    };
  });
  const [[leftQuery, leftAttributes], [rightQuery, rightAttributes]] = [left, right].map((side) => {
    const projection = new Projection(binding);
    const attributes = side.columns.map(
      (column, i) => projection.add(cast(termOf(column), columns[i].type), column.name).attribute,
    );
    const unchanged =
      side.order.length === 0 && attributes.every((attribute, i) => attribute === side.columns[i].attribute);
    return [unchanged ? side.query : projection.over(side.query), attributes] as const;
  });
  const query: Query = {
    kind: 'set-operation',
    operator,
    all: syntax.all ?? false,
    left: leftQuery,
    right: rightQuery,
    fields: columns,
    leftAttributes,
    rightAttributes,
  };
  return { query, columns };
}

/** As in DuckDB, text beside any other type makes the column text. */
function commonType(a: RelationColumn, b: RelationColumn): ColumnType {
  if (a.untyped || b.untyped) return a.untyped ? b.type : a.type;
  if (a.type === 'text' || b.type === 'text') return 'text';
  return (
    wider(a.type, b.type) ??
    fail(
      'TYPE_MISMATCH',
      `The column "${a.name}" is ${a.type} on one side and ${b.type} on the other. Convert one with CAST.`,
    )
  );
}

/** The ORDER BY and LIMIT of VALUES or a set operation, which see its columns. */
function ordered({ query, columns }: Rows, syntax: SelectStmt, binding: Binding, environment: Environment): Relation {
  const page = bindPage(syntax, { binding, environment });
  if (syntax.sortClause === undefined) return { query: paged(query, [], page), columns, order: [], correlations: [] };
  const outputs = columns.map((column) => ({ name: column.name, term: termOf(column) }));
  const projection = new Projection(binding);
  for (const { name, term } of outputs) projection.add(term, name);
  const clause: Clause = { binding, environment, scope: new Scope([], outputs), name: 'ORDER BY' };
  const order = bindOrder(syntax.sortClause, outputs, projection, false, clause);
  return { query: paged(projection.over(query), order, page), columns, order, correlations: [] };
}

import type { Node, SelectStmt } from 'libpg-query';
import { FdbError } from '../errors/fdb-error.js';
import { attributesIn, column, constant } from '../expressions/expression.js';
import type { SortKey } from '../factorisation/rows.js';
import { nameKey, uniqueNames } from '../values/names.js';
import { itemClause, namesColumn, refuseCorrelation, syntaxKey } from './bind-column.js';
import { bindCondition } from './bind-expression.js';
import { bindFrom, type From, joined } from './bind-from.js';
import { bindOrder, bindPage, paged } from './bind-order.js';
import type { Binding, Clause, Environment, Relation, SelectItem, Syntax, Use } from './binding.js';
import { shown } from './coerce.js';
import { decorrelate, withLookups } from './correlation.js';
import { Grouping } from './grouping.js';
import { filtered, Projection } from './projection.js';
import { fieldsOf } from './query.js';
import { isAll, itemAt, selectItems } from './select-items.js';
import { unsupported } from './syntax.js';

/** One SELECT: FROM, WHERE, GROUP BY, HAVING, the select list, DISTINCT, ORDER BY and LIMIT, in that order. */
export function bindSelect(syntax: SelectStmt, binding: Binding, environment: Environment, use: Use): Relation {
  const distinct = isDistinct(syntax, binding);
  const outerAttributes = use === 'rows' ? undefined : new Set<string>();
  const from = bindFrom(syntax.fromClause ?? [], { binding, environment, outerAttributes });
  const page = bindPage(syntax, { binding, environment });
  // Without an offset, whether there is a row does not depend on what is selected.
  const selects = use !== 'matches' && (use !== 'exists' || page.offset > 0n);
  const bare: Clause = { binding, environment, scope: from.scope, name: 'SELECT' };
  const items = selectItems(syntax.targetList, bare, selects);
  const aliases = new Map(
    items
      .filter(({ aliased }) => aliased)
      .reverse()
      .map((item) => [nameKey(item.name), item]),
  );
  const lookups = { ofRows: [], ofGroups: [] };
  const base: Clause = { ...bare, aliases, lookups };

  const where = syntax.whereClause
    ? [bindCondition(syntax.whereClause, { ...base, name: 'WHERE', outerAttributes })]
    : [];
  const conditions = use === 'unmatched' ? [constant(false, 'boolean')] : [...from.conditions, ...where];
  const { own, correlations } = decorrelate(conditions, outerAttributes);

  const grouping = bindGroups(syntax.groupClause, items, { ...base, name: 'GROUP BY' });
  const hasGroups = grouping.groups.length > 0;
  const grouped: Clause = { ...base, grouping, outerAttributes: selects ? undefined : new Set() };
  const outputs = items.map((item) => ({ ...item, term: binding.expression(item.syntax, itemClause(item, grouped)) }));
  grouping.active ||= syntax.havingClause !== undefined;
  const having =
    syntax.havingClause && use !== 'matches'
      ? [bindCondition(syntax.havingClause, { ...base, grouping, name: 'HAVING' })]
      : [];

  const names = uniqueNames(outputs.map(({ name }) => name));
  let projection = new Projection(binding);
  let columns = outputs.map(({ term }, i) => ({
    name: names[i],
    ...projection.add(term, names[i]),
    untyped: term.untyped === 'null' ? term.untyped : undefined,
  }));
  let order = bindOrder(syntax.sortClause ?? [], outputs, projection, distinct, {
    ...base,
    grouping,
    name: 'ORDER BY',
  });
  checkGrouped(grouping, binding);
  if (!selects) [projection, columns, order] = [new Projection(binding), [], []];
  else if (!syntax.sortClause && !distinct && !grouping.active) order = inheritOrder(from, projection);

  if (correlations.length > 0 && selects && (page.limit !== null || page.offset > 0n)) {
    refuseCorrelation('LIMIT or OFFSET in a correlated subquery');
  }
  const keys = correlations.map(({ outer, inner }) => {
    const key = grouping.active ? grouping.addGroup(inner, () => binding.attribute(shown(inner))) : inner;
    return { outer, inner: projection.add(key, shown(inner)) };
  });

  const rows = withLookups((early) => joined(from.inputs, early), own, lookups.ofRows);
  const groups = grouping.active ? grouping.over(rows) : rows;
  let query = projection.over(withLookups((early) => filtered(groups, early), having, lookups.ofGroups));
  if (distinct && selects) query = { kind: 'distinct', input: query };
  return {
    query: selects || page.limit === 0n ? paged(query, order, page) : query,
    columns,
    order,
    correlations: keys,
    summarises: keys.length > 0 && grouping.active && !hasGroups,
  };
}

function isDistinct({ distinctClause }: SelectStmt, binding: Binding): boolean {
  if (distinctClause !== undefined && Object.keys(distinctClause[0]).length > 0) {
    binding.within(distinctClause, () => unsupported('DISTINCT ON', 'Use GROUP BY with min or max.'));
  }
  return distinctClause !== undefined;
}

function bindGroups(groups: readonly Node[] | undefined, items: readonly SelectItem[], clause: Clause): Grouping {
  const { binding } = clause;
  const grouping = new Grouping();
  const add = (syntax: Syntax, where: Clause, name?: string): void => {
    const term = binding.expression(syntax, where);
    const group = grouping.addGroup(term, () => binding.attribute(name ?? shown(term)));
    if (term.kind === 'column' && namesColumn(syntax, where)) return;
    grouping.computed.set(syntaxKey(syntax, where), term.kind === 'constant' ? term : group);
  };
  const addItem = (item: SelectItem): void => add(item.syntax, itemClause(item, clause), item.name);
  const addGroup = (syntax: Node): void => {
    if ('GroupingSet' in syntax && syntax.GroupingSet.kind === 'GROUPING_SET_EMPTY') return;
    const item = itemAt(syntax, items, clause);
    if (item !== undefined) addItem(item);
    else if ('RowExpr' in syntax) for (const field of syntax.RowExpr.args ?? []) add(field, clause);
    else if (isAll(syntax, clause)) items.filter((other) => readsOnlyColumns(other, clause)).forEach(addItem);
    else add(syntax, clause);
  };
  for (const group of groups ?? []) binding.within(group, () => addGroup(group));
  grouping.active = groups !== undefined;
  return grouping;
}

/** GROUP BY ALL groups by the items that read a column and hold no aggregate. */
function readsOnlyColumns(item: SelectItem, clause: Clause): boolean {
  const grouping = new Grouping();
  const term = clause.binding.expression(item.syntax, {
    ...itemClause(item, clause),
    grouping,
    lookups: { ofRows: [], ofGroups: [] },
  });
  return !grouping.active && attributesIn(term).length > 0;
}

function checkGrouped({ active, ungrouped }: Grouping, { source }: Binding): void {
  if (!active || ungrouped === undefined) return;
  const message = `The column "${ungrouped.name}" has many values in each group. Add it to GROUP BY, or put it in an aggregate such as min.`;
  throw source.place(new FdbError('BAD_QUERY', message), ungrouped.location);
}

/** As in DuckDB, a query that only filters and computes keeps the order of the subquery that it reads. */
function inheritOrder({ inputs, order }: From, projection: Projection): SortKey[] {
  if (order.length === 0) return [];
  const sorted = new Set(order.map(({ attribute }) => attribute));
  for (const { attribute, type } of fieldsOf(inputs[0])) {
    if (sorted.has(attribute)) projection.add(column(attribute, type), attribute);
  }
  return [...order];
}

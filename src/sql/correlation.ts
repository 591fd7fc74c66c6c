/** Takes the equalities with the enclosing query out of a subquery, so that it runs once for all rows. */
import { attributesIn, column, compare, conjuncts, type Expression } from '../expressions/expression.js';
import type { Attribute } from '../ftree/ftree.js';
import { refuseCorrelation } from './bind-column.js';
import type { Clause, Lookup, Relation } from './binding.js';
import { shown } from './coerce.js';
import { Grouping } from './grouping.js';
import { filtered, termOf } from './projection.js';
import { fieldsOf, type Query } from './query.js';
import { call, connect, TRUE } from './term.js';

/** The two sides of an equality between a subquery and the query around it. */
export interface Correlation {
  readonly outer: Expression;
  readonly inner: Expression;
}

/** Parts a subquery's conditions into its own and those that mention the query around it. */
export function decorrelate(
  conditions: readonly Expression[],
  outerAttributes: ReadonlySet<Attribute> | undefined,
): { own: readonly Expression[]; correlations: Correlation[] } {
  if (!outerAttributes?.size) return { own: conditions, correlations: [] };
  const own: Expression[] = [];
  const correlations: Correlation[] = [];
  const isInner = (part: Expression): boolean => !reads(part, outerAttributes);
  const isOuter = (part: Expression): boolean =>
    attributesIn(part).every((attribute) => outerAttributes.has(attribute));
  for (const condition of conditions.flatMap(conjuncts)) {
    const sides = condition.kind === 'compare' && condition.operator === '=' ? condition.operands : [];
    const [outer, inner] = [sides.find(isOuter), sides.find(isInner)];
    if (isInner(condition)) own.push(condition);
    else if (isOuter(condition)) correlations.push({ outer: condition, inner: TRUE });
    else if (outer !== undefined && inner !== undefined) correlations.push({ outer, inner });
    else refuseCorrelation(`The correlated condition ${shown(condition)}`);
  }
  return { own, correlations };
}

export function reads(expression: Expression, attributes: ReadonlySet<Attribute> | undefined): boolean {
  return attributes !== undefined && attributesIn(expression).some((attribute) => attributes.has(attribute));
}

/** The value of a correlated scalar subquery, or NULL where it has no row. The clause's input gains a LEFT JOIN. */
export function lookUp(relation: Relation, clause: Clause): Expression {
  const { binding, lookups, outerAttributes } = clause;
  if (lookups === undefined) refuseCorrelation(`A correlated scalar subquery in ${clause.name}`);
  const condition = connect(
    'and',
    relation.correlations.map(({ outer, inner }) => compare('=', outer, termOf(inner))),
  );
  if (reads(condition, outerAttributes)) refuseCorrelation('A scalar subquery correlated across two levels');
  const joins = clause.grouping ? lookups.ofGroups : lookups.ofRows;
  const [{ attribute, type }] = relation.columns;
  const value = column(attribute, type);
  if (relation.summarises) {
    joins.push({ query: relation.query, condition });
    return value;
  }
  const grouping = new Grouping();
  for (const { inner } of relation.correlations) grouping.addGroup(termOf(inner), () => inner.attribute);
  const plain = { distinct: false, filter: null };
  const least = grouping.addCall({ ...plain, name: 'min', type, argument: value }, () => binding.attribute(attribute));
  const rows = grouping.addCall({ ...plain, name: 'count', type: 'integer', argument: null }, () =>
    binding.attribute('rows'),
  );
  joins.push({ query: grouping.over(relation.query), condition });
  return call('only value', type, least, rows);
}

/** Joins the lookups to `input`. Conditions that need none of them are applied first. */
export function withLookups(
  input: (conditions: readonly Expression[]) => Query,
  conditions: readonly Expression[],
  lookups: readonly Lookup[],
): Query {
  if (lookups.length === 0) return input(conditions);
  const found = new Set(lookups.flatMap(({ query }) => fieldsOf(query).map(({ attribute }) => attribute)));
  const all = conditions.flatMap(conjuncts);
  const joined = lookups.reduce<Query>(
    (left, { query: right, condition }) => ({ kind: 'outer-join', full: false, left, right, condition }),
    input(all.filter((condition) => !reads(condition, found))),
  );
  return filtered(
    joined,
    all.filter((condition) => reads(condition, found)),
  );
}

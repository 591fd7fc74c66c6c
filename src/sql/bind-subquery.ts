import type { SubLink } from 'libpg-query';
import { present } from '../errors/fdb-error.js';
import { attributesIn, conjuncts, type Expression } from '../expressions/expression.js';
import type { Attribute } from '../ftree/ftree.js';
import type { ColumnType } from '../values/value.js';
import { refuseCorrelation } from './bind-column.js';
import { bindRow } from './bind-operator.js';
import type { Clause, Relation, Use } from './binding.js';
import { shown, unify } from './coerce.js';
import { Projection, termOf } from './projection.js';
import type { Subquery } from './query.js';
import { allowOnly, fail, stringsOf, unsupported } from './syntax.js';
import { not, type Term, TRUE } from './term.js';

/** The two sides of an equality between a subquery and the query around it. */
export interface Correlation {
  readonly outer: Expression;
  readonly inner: Expression;
}

/** With `onlyTruth`, the caller treats NULL as false, which lets a row of values be sought with EXISTS. */
export function bindSubquery(syntax: SubLink, clause: Clause, onlyTruth = false): Term {
  allowOnly(syntax, 'subLinkType', 'testexpr', 'operName', 'subselect');
  const bind = (use: Use): Relation =>
    clause.binding.query(present(syntax.subselect, 'subquery'), { ...clause.environment, outer: clause }, use);
  if (syntax.subLinkType === 'EXISTS_SUBLINK') return register('exists', 'boolean', bind('exists'), [], clause);
  if (syntax.subLinkType === 'EXPR_SUBLINK') {
    const relation = bind('rows');
    checkWidth(relation, 1);
    return register(
      'scalar',
      relation.columns[0].type,
      relation,
      [{ outer: null, inner: termOf(relation.columns[0]) }],
      clause,
    );
  }
  const quantifier = syntax.subLinkType?.replace('_SUBLINK', '');
  const test = `${stringsOf(syntax.operName).join('.') || '='} ${quantifier}`;
  if (test !== '= ANY' && test !== '<> ALL') {
    unsupported(`${syntax.testexpr ? test : quantifier} with a subquery`, 'Use IN, EXISTS, or its min or max.');
  }
  const sought = bindRow(present(syntax.testexpr, 'operand'), clause);
  if (sought.length > 1 && !(onlyTruth && test === '= ANY')) {
    unsupported('IN on several columns, other than as a plain condition of WHERE,', 'Use EXISTS or NOT EXISTS.');
  }
  const relation = bind('in');
  checkWidth(relation, sought.length);
  const equalities = sought.map((term, i) => {
    const [outer, inner] = unify([term, termOf(relation.columns[i])], 'compare');
    return { outer, inner };
  });
  const found = register(sought.length > 1 ? 'exists' : 'in', 'boolean', relation, equalities, clause);
  return test === '= ANY' ? found : not(found);
}

/** Parts a subquery's conditions into its own and those that mention the query around it. */
export function decorrelate(
  conditions: readonly Expression[],
  outerAttributes: ReadonlySet<Attribute> | undefined,
): { own: readonly Expression[]; correlations: Correlation[] } {
  if (!outerAttributes?.size) return { own: conditions, correlations: [] };
  const own: Expression[] = [];
  const correlations: Correlation[] = [];
  const isInner = (part: Expression): boolean =>
    !attributesIn(part).some((attribute) => outerAttributes.has(attribute));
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

function checkWidth({ columns }: Relation, wanted: number): void {
  if (columns.length === wanted) return;
  fail('BAD_QUERY', `The subquery has ${columns.length} columns, but is used as ${wanted}. Select just those needed.`);
}

function register(
  kind: Subquery['kind'],
  type: ColumnType,
  relation: Relation,
  sought: readonly { outer: Expression | null; inner: Expression }[],
  { binding }: Clause,
): Expression {
  const pairs = [...relation.correlations.map(({ outer, inner }) => ({ outer, inner: termOf(inner) })), ...sought];
  const projection = new Projection(binding);
  const keys = pairs.map(({ inner }) => projection.add(inner, shown(inner)).attribute);
  const index = binding.subqueries.push({ kind, query: projection.over(relation.query), keys }) - 1;
  return { kind: 'subquery', type, operands: pairs.flatMap(({ outer }) => outer ?? []), index };
}

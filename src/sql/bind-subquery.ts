import type { Node, SubLink } from 'libpg-query';
import { present } from '../errors/fdb-error.js';
import type { Expression } from '../expressions/expression.js';
import type { ColumnType } from '../values/value.js';
import { bindRow } from './bind-operator.js';
import type { Clause, Relation, Use } from './binding.js';
import { choice, coalesce } from './calls.js';
import { shown, unify } from './coerce.js';
import { lookUp } from './correlation.js';
import { Projection, termOf } from './projection.js';
import type { AggregateCall, Query, Subquery } from './query.js';
import { allowOnly, fail, stringsOf, unsupported } from './syntax.js';
import { integer, not, type Term } from './term.js';

/** With `onlyTruth`, the caller treats NULL as false, which lets a row of values be sought with EXISTS. */
export function bindSubquery(syntax: SubLink, clause: Clause, onlyTruth = false): Term {
  allowOnly(syntax, 'subLinkType', 'testexpr', 'operName', 'subselect');
  const query = present(syntax.subselect, 'subquery');
  if (syntax.subLinkType === 'EXISTS_SUBLINK') return used(query, 'exists', clause, (rows) => exists(rows, clause));
  if (syntax.subLinkType === 'EXPR_SUBLINK') return used(query, 'values', clause, (rows) => scalar(rows, clause));
  const quantifier = syntax.subLinkType?.replace('_SUBLINK', '');
  const test = `${stringsOf(syntax.operName).join('.') || '='} ${quantifier}`;
  if (test !== '= ANY' && test !== '<> ALL') {
    unsupported(`${syntax.testexpr ? test : quantifier} with a subquery`, 'Use IN, EXISTS, or its min or max.');
  }
  const bindSought = (): Term[] => {
    const sought = bindRow(present(syntax.testexpr, 'operand'), clause);
    if (sought.length === 1 || (onlyTruth && test === '= ANY')) return sought;
    return unsupported('IN on several columns, other than as a plain condition of WHERE,', 'Use EXISTS or NOT EXISTS.');
  };
  const found = used(query, 'values', clause, (rows) => among(bindSought(), rows, clause));
  return test === '= ANY' ? found : not(found);
}

/** An aggregate with no GROUP BY has a row even where the correlation matches nothing: its value over no input. */
function used(query: Node, use: Use, clause: Clause, answer: (relation: Relation) => Expression): Term {
  const bind = (as: Use): Relation => clause.binding.query(query, { ...clause.environment, outer: clause }, as);
  const relation = bind(use);
  const matched = answer(relation);
  if (!relation.summarises) return matched;
  const call = matched.kind === 'column' ? bareCall(relation.query, matched.attribute) : undefined;
  if (call !== undefined) return call.name === 'count' ? coalesce([matched, integer(0)]) : matched;
  return choice([exists(bind('matches'), clause)], [matched, answer(bind('unmatched'))]);
}

/** The aggregate call that a query selects as it is, with no HAVING. */
function bareCall(query: Query, attribute: string): AggregateCall | undefined {
  if (query.kind !== 'project' || query.input.kind !== 'aggregate') return undefined;
  return query.input.calls.find((call) => call.attribute === attribute);
}

function exists(relation: Relation, clause: Clause): Expression {
  return register('exists', 'boolean', relation, [], clause);
}

function scalar(relation: Relation, clause: Clause): Expression {
  checkWidth(relation, 1);
  if (relation.correlations.length > 0) return lookUp(relation, clause);
  const inner = termOf(relation.columns[0]);
  return register('scalar', inner.type, relation, [{ outer: null, inner }], clause);
}

function among(sought: readonly Term[], relation: Relation, clause: Clause): Expression {
  checkWidth(relation, sought.length);
  const equalities = sought.map((term, i) => {
    const [outer, inner] = unify([term, termOf(relation.columns[i])], 'compare');
    return { outer, inner };
  });
  return register(sought.length > 1 ? 'exists' : 'in', 'boolean', relation, equalities, clause);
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

/** LEFT and FULL JOIN, on the outer join operator, which takes equalities alone. */
import {
  attributesIn,
  column,
  conjuncts,
  constant,
  type Expression,
  logical,
  rewrite,
} from '../../expressions/expression.js';
import { expressionText } from '../../expressions/text.js';
import { offPath } from '../../ftree/dependencies.js';
import { type Attribute, hasAttribute } from '../../ftree/ftree.js';
import { outerJoin } from '../../operators/outer-join.js';
import { pathForm } from '../../operators/path-form.js';
import { relabel } from '../../operators/rename.js';
import { combineStatistics, renameStatistics } from '../../optimiser/statistics.js';
import { fieldsOf, type OuterJoin, type Query } from '../../sql/query.js';
import { applyConditions, applyInTurn } from './conditions.js';
import { define } from './define.js';
import { productOf } from './product.js';
import { type Need, needing, type Relation, type Run } from './run.js';
import { combineSides } from './set-operations.js';
import { pairOf } from './simple-conditions.js';
import { withSubqueryValues } from './subqueries.js';
import { projected, trimmed } from './trim.js';

export function evaluateOuterJoin(run: Run, query: OuterJoin, need: Need, conditions: readonly Expression[]): Relation {
  const [leftNames, rightNames] = [query.left, query.right].map(
    (side) => new Set(fieldsOf(side).map(({ attribute }) => attribute)),
  );
  const within = (names: ReadonlySet<string>) => (condition: Expression) =>
    !query.full && attributesIn(condition).every((attribute) => names.has(attribute));
  const all = conjuncts(withSubqueryValues(run, query.condition));
  const [before, after] = partition(conditions, within(leftNames));
  const [onRight, on] = partition(all, (condition) => !run.cautious && within(rightNames)(condition));
  const kept = needing(need.attributes, attributesIn(...after));
  const absent = query.full ? null : asNotExists(run, query, rightNames, { on, onRight, after }, need);
  if (absent !== null) return run.evaluate(run, query.left, need, [...before, ...absent]);
  const side = (input: OuterJoin['left'], names: ReadonlySet<string>, own: readonly Expression[]): Relation => {
    const wanted = {
      attributes: new Set([...needing(kept, attributesIn(...on))].filter((name) => names.has(name))),
      distinct: need.distinct,
    };
    return trimmed(run, run.evaluate(run, input, wanted, own), wanted);
  };
  const [left, right] = [side(query.left, leftNames, before), side(query.right, rightNames, onRight)];
  const later = { attributes: kept, distinct: need.distinct };
  const joined = leftJoin(run, left, right, on, later);
  return applyConditions(run, query.full ? withUnmatched(run, joined, left, right, on, later) : joined, after, need);
}

/**
 * A LEFT JOIN that keeps only the rows with no partner, and shows nothing of the right side, is a NOT EXISTS.
 * Returns the conditions on the left side that say the same, or null.
 */
function asNotExists(
  run: Run,
  query: OuterJoin,
  rightNames: ReadonlySet<string>,
  { on, onRight, after }: Record<'on' | 'onRight' | 'after', readonly Expression[]>,
  need: Need,
): Expression[] | null {
  const operands: Expression[] = [];
  const keys: Attribute[] = [];
  for (const condition of on) {
    const pair = pairOf(condition, '=');
    if (pair === null || rightNames.has(pair[0]) === rightNames.has(pair[1])) return null;
    const inner = rightNames.has(pair[0]) ? 0 : 1;
    keys.push(pair[inner]);
    operands.push(condition.operands[1 - inner]);
  }
  const saysUnmatched = ({ kind, operands: [tested] }: Expression): boolean =>
    kind === 'is-null' && tested.kind === 'column' && keys.includes(tested.attribute);
  if (after.length === 0 || !after.every(saysUnmatched) || [...need.attributes].some((name) => rightNames.has(name)))
    return null;
  const filtered = onRight.reduce<Query>((input, condition) => ({ kind: 'filter', input, condition }), query.right);
  const index = run.subqueries.push({ kind: 'exists', query: filtered, keys }) - 1;
  return [logical('not', { kind: 'subquery', type: 'boolean', operands, index })];
}

function partition(
  conditions: readonly Expression[],
  test: (condition: Expression) => boolean,
): [Expression[], Expression[]] {
  return [conditions.filter(test), conditions.filter((condition) => !test(condition))];
}

/** Adds the rows of the right side that have no partner. */
function withUnmatched(
  run: Run,
  joined: Relation,
  left: Relation,
  right: Relation,
  on: readonly Expression[],
  need: Need,
): Relation {
  const marked = define(run, left, [constant(true, 'boolean')], need);
  const [matched] = marked.attributes;
  const reversed = leftJoin(run, right, marked.relation, on, {
    ...need,
    attributes: needing(need.attributes, [matched]),
  });
  const unmatched = applyConditions(run, reversed, [logical('is-null', column(matched, 'boolean'))], need);
  const attributes = [...need.attributes].filter((attribute) => hasAttribute(joined.factorisation.ftree, attribute));
  return combineSides(
    run,
    'union',
    true,
    { relation: joined, attributes },
    { relation: unmatched, attributes },
    attributes,
  );
}

function leftJoin(run: Run, left: Relation, right: Relation, on: readonly Expression[], need: Need): Relation {
  const reads = (relation: Relation, expression: Expression): boolean =>
    attributesIn(expression).every((attribute) => hasAttribute(relation.factorisation.ftree, attribute));
  const keys: [Expression, Expression][] = [];
  const onRight: Expression[] = [];
  for (const condition of run.cautious ? [] : on) {
    const [a, b] = condition.operands;
    const equates = condition.kind === 'compare' && condition.operator === '=';
    if (reads(right, condition)) onRight.push(condition);
    else if (reads(left, condition)) keys.push([condition, constant(true, 'boolean')]);
    else if (equates && reads(left, a) && reads(right, b)) keys.push([a, b]);
    else if (equates && reads(left, b) && reads(right, a)) keys.push([b, a]);
  }
  const detail = (): string => on.map(expressionText).join(' AND ') || 'true';
  if (keys.length + onRight.length < on.length) return byInnerJoin(run, left, right, on, need, detail);
  const leftKeys = define(
    run,
    left,
    keys.map(([key]) => key),
    need,
  );
  const filtered = applyConditions(run, right, onRight, {
    ...need,
    attributes: needing(need.attributes, attributesIn(...on)),
  });
  const rightKeys = define(
    run,
    filtered,
    keys.map(([, key]) => key),
    need,
  );
  return graft(run, leftKeys.relation, leftKeys.attributes, rightKeys.relation, rightKeys.attributes, false, detail);
}

/** For any other condition: the partners of each distinct combination of the left attributes that it reads. */
function byInnerJoin(
  run: Run,
  left: Relation,
  right: Relation,
  on: readonly Expression[],
  need: Need,
  detail: () => string,
): Relation {
  const read = attributesIn(...on).filter((attribute) => hasAttribute(left.factorisation.ftree, attribute));
  const copies = new Map(read.map((attribute) => [attribute, run.temporary()]));
  const copyOf = (attribute: Attribute): Attribute => copies.get(attribute) ?? run.temporary();
  const distinct = projected(run, left, { attributes: new Set(read), distinct: true });
  const copied = {
    factorisation: relabel(distinct.factorisation, (attribute) => [copyOf(attribute)]),
    statistics: renameStatistics(distinct.statistics, copyOf),
    imported: false,
  };
  const conditions = on.map((condition) =>
    rewrite(condition, (part) =>
      part.kind === 'column' && copies.has(part.attribute) ? column(copyOf(part.attribute), part.type) : undefined,
    ),
  );
  const wanted = { ...need, attributes: needing(need.attributes, copies.values()) };
  const partners = applyInTurn(run, productOf(run, [copied, right], conditions), conditions, wanted);
  return graft(run, left, read, trimmed(run, partners, wanted), [...copies.values()], true, detail);
}

function graft(
  run: Run,
  left: Relation,
  leftKeys: readonly Attribute[],
  right: Relation,
  rightKeys: readonly Attribute[],
  nullsMatch: boolean,
  detail: () => string,
): Relation {
  const streams = offPath(left.factorisation.ftree, leftKeys) !== null;
  const keys = { attributes: leftKeys, nullsMatch, onVisit: streams ? run.onStream : undefined };
  const factorisation = outerJoin(left.factorisation, pathForm(right.factorisation, rightKeys, run.trace), keys);
  run.trace(streams ? 'stream' : 'outer-join', () => (streams ? `outer join on ${detail()}` : detail()), factorisation);
  return { factorisation, statistics: combineStatistics(left.statistics, right.statistics), imported: false };
}

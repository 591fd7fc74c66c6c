/** Applies a conjunction: conditions on one attribute first, then equalities, then whatever is left. */
import { attributesIn, column, compare, type Expression } from '../../expressions/expression.js';
import { expressionText } from '../../expressions/text.js';
import { type Attribute, attributesOf, type Equality, nodeOf, pathTo } from '../../ftree/ftree.js';
import { relabel } from '../../operators/rename.js';
import { keepNotNull, select } from '../../operators/select.js';
import { selectWhere } from '../../operators/select-where.js';
import { afterSelection, renameStatistics } from '../../optimiser/statistics.js';
import type { Subquery } from '../../sql/query.js';
import { computationOf, crossesBranches, define, narrowed } from './define.js';
import { equate } from './equate.js';
import { productOf } from './product.js';
import { type Need, needing, type Relation, type Run } from './run.js';
import { pairOf, restrictionOf } from './simple-conditions.js';
import { answerOf, semiJoinOf } from './subqueries.js';
import { trimmed } from './trim.js';

export function applyConditions(run: Run, input: Relation, conditions: readonly Expression[], need: Need): Relation {
  if (conditions.length === 0) return input;
  const local = conditions.filter((condition) => attributesIn(condition).length <= 1);
  let relation = inOrder(input, local).reduce((current, condition) => selectOnOne(run, current, condition), input);

  const joining = conditions.filter((condition) => !local.includes(condition));
  const equalities: Expression[] = [];
  const rest: Expression[] = [];
  for (const condition of joining) {
    const semiJoin = semiJoinOf(run, condition);
    if (semiJoin !== null && crossesBranches(input, condition)) {
      const { inner, keys } = freshCopy(run, semiJoin.subquery);
      relation = productOf(run, [relation, inner], []);
      equalities.push(...semiJoin.operands.map((operand, i) => compare('=', operand, column(keys[i], operand.type))));
    } else {
      (isEquality(input, condition) ? equalities : rest).push(condition);
    }
  }
  const after = (left: readonly Expression[]): Need => ({
    distinct: need.distinct,
    attributes: needing(need.attributes, attributesIn(...left, ...(need.deferred ?? []))),
  });
  if (equalities.length > 0) {
    const later = after(rest);
    const sides = define(
      run,
      relation,
      equalities.flatMap(({ operands }) => operands),
      later,
    );
    const pairs = equalities.map((_, i): Equality => [sides.attributes[2 * i], sides.attributes[2 * i + 1]]);
    const lean = trimmed(run, sides.relation, { ...later, attributes: needing(later.attributes, sides.attributes) });
    relation = equate(run, lean, pairs, later);
  }
  if (need.deferred !== undefined) {
    need.deferred.push(...rest);
    return relation;
  }
  return rest.reduce(
    (current, condition, i) => selectOnMany(run, current, condition, after(rest.slice(i + 1))),
    relation,
  );
}

/** A subquery's distinct rows under new names, since it may be joined in more than once. */
function freshCopy(run: Run, subquery: Subquery): { inner: Relation; keys: Attribute[] } {
  const { factorisation, statistics } = answerOf(run, subquery);
  const names = new Map(attributesOf(factorisation.ftree).map((attribute) => [attribute, run.temporary()]));
  const rename = (attribute: Attribute): Attribute => names.get(attribute) ?? `#${attribute}`;
  const inner = {
    factorisation: relabel(factorisation, (attribute) => [rename(attribute)]),
    statistics: renameStatistics(statistics, rename),
    imported: false,
  };
  return { inner, keys: subquery.keys.map(rename) };
}

/** An equality of columns, or one of expressions that can serve as a join. */
function isEquality(relation: Relation, condition: Expression): boolean {
  if (condition.kind !== 'compare' || condition.operator !== '=') return false;
  if (pairOf(condition, '=') !== null) return true;
  const [left, right] = condition.operands.map((side) => attributesIn(side));
  return (
    left.length > 0 &&
    right.length > 0 &&
    !left.some((name) => right.includes(name)) &&
    crossesBranches(relation, condition)
  );
}

/** Those that leave least for the others to do come first: equalities, then the higher in the f-tree. */
function inOrder({ factorisation: { ftree } }: Relation, conditions: readonly Expression[]): readonly Expression[] {
  if (conditions.length < 2) return conditions;
  const rankOf = (condition: Expression): number => {
    const restriction = restrictionOf(condition);
    if (restriction === null) return attributesIn(condition).length * 2 ** 30;
    return (restriction.operator === '=' ? 0 : 2 ** 20) + pathTo(ftree, nodeOf(ftree, restriction.attribute)).length;
  };
  return conditions.toSorted((a, b) => rankOf(a) - rankOf(b));
}

/** The share of values that a condition is taken to keep. Plans never look at the data. */
const SHARES = { '=': 'one', '<>': 0.9, other: 1 / 3 } as const;

function selectOnOne(run: Run, relation: Relation, condition: Expression): Relation {
  const restriction = restrictionOf(condition);
  const [attribute] = attributesIn(condition);
  const [operand] = condition.operands;
  const notNull = condition.kind === 'not' && operand.kind === 'is-null' && operand.operands[0].kind === 'column';
  let { factorisation, statistics } = relation;
  if (restriction !== null) factorisation = select(factorisation, attribute, restriction.operator, restriction.value);
  else if (notNull) factorisation = keepNotNull(factorisation, attribute);
  else factorisation = selectWhere(factorisation, computationOf(run, condition, false));
  run.trace('select', () => expressionText(condition), factorisation);
  const operator = notNull ? '<>' : restriction?.operator;
  const share = operator === '=' || operator === '<>' ? SHARES[operator] : SHARES.other;
  if (attribute !== undefined) statistics = afterSelection(statistics, attribute, share);
  return { ...relation, factorisation, statistics };
}

function selectOnMany(run: Run, input: Relation, whole: Expression, later: Need): Relation {
  const { relation, expression, streams } = narrowed(run, input, whole, later);
  const factorisation = selectWhere(relation.factorisation, computationOf(run, expression, streams));
  run.trace(streams ? 'stream' : 'select', () => expressionText(whole), factorisation);
  return { ...relation, factorisation };
}

/** Whether a cautious run must hold the condition back until those before it have been applied. */
export function mustWait(run: Run, condition: Expression): boolean {
  const mayFail = ({ kind, operands }: Expression): boolean =>
    kind === 'cast' || kind === 'call' || operands.some(mayFail);
  return run.cautious && mayFail(condition);
}

/** As `applyConditions`, but those that must wait come last, one at a time and in the order written. */
export function applyInTurn(run: Run, input: Relation, conditions: readonly Expression[], need: Need): Relation {
  const waiting = conditions.filter((condition) => mustWait(run, condition));
  const turns = [
    conditions.filter((condition) => !waiting.includes(condition)),
    ...waiting.map((condition) => [condition]),
  ];
  return turns.reduce((relation, turn, i) => {
    const attributes = needing(need.attributes, attributesIn(...waiting.slice(i)));
    return applyConditions(run, relation, turn, { attributes, distinct: need.distinct });
  }, input);
}

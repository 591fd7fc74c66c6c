/** Applies a conjunction: conditions on one attribute first, then equalities, then whatever is left. */
import { attributesIn, type Comparison, type Expression } from '../../expressions/expression.js';
import { expressionText } from '../../expressions/text.js';
import { type Attribute, type Equality, nodeOf, pathTo } from '../../ftree/ftree.js';
import { keepNotNull, select } from '../../operators/select.js';
import { selectWhere } from '../../operators/select-where.js';
import { afterSelection } from '../../optimiser/statistics.js';
import type { Value } from '../../values/value.js';
import { comparisonWithConstant } from '../compute/on-codes.js';
import { computationOf, crossesBranches, define, narrowed } from './define.js';
import { equate } from './equate.js';
import { type Need, needing, type Relation, type Run } from './run.js';
import { trimmed } from './trim.js';

export interface Restriction {
  readonly attribute: Attribute;
  readonly operator: Comparison;
  readonly value: Value;
}

/** The condition as a comparison of a bare column with a constant, if it is one. */
export function restrictionOf(condition: Expression): Restriction | null {
  const simple = comparisonWithConstant(condition);
  return simple?.left.kind === 'column'
    ? { attribute: simple.left.attribute, operator: simple.operator, value: simple.value }
    : null;
}

/** The two attributes, if the condition compares bare columns by `operator`. */
export function pairOf(condition: Expression, operator: Comparison): Equality | null {
  if (condition.kind !== 'compare' || condition.operator !== operator) return null;
  const [left, right] = condition.operands;
  return left.kind === 'column' && right.kind === 'column' ? [left.attribute, right.attribute] : null;
}

export function applyConditions(run: Run, input: Relation, conditions: readonly Expression[], need: Need): Relation {
  if (conditions.length === 0) return input;
  const local = conditions.filter((condition) => attributesIn(condition).length <= 1);
  let relation = inOrder(input, local).reduce((current, condition) => selectOnOne(run, current, condition), input);

  const joining = conditions.filter((condition) => !local.includes(condition));
  const equalities = joining.filter((condition) => isEquality(input, condition));
  const rest = joining.filter((condition) => !equalities.includes(condition));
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
  const { relation, expression } = crossesBranches(input, whole)
    ? narrowed(run, input, whole, later)
    : { relation: input, expression: whole };
  const streams = crossesBranches(relation, expression);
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

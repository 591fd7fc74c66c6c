/** The forms of condition that the paper's selections take. */
import type { Comparison, Expression } from '../../expressions/expression.js';
import type { Attribute, Equality } from '../../ftree/ftree.js';
import type { Value } from '../../values/value.js';
import { comparisonWithConstant } from '../compute/on-codes.js';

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

/** A sum over rows of a product of columns from different branches is a product of sums, so it needs no pairs. */
import { attributesIn, type Expression } from '../../expressions/expression.js';

/** A product of factors. */
export interface Monomial {
  readonly negative: boolean;
  readonly factors: readonly Expression[];
}

const MOST_MONOMIALS = 32;

/**
 * The expression as a sum of monomials, with as few attributes in each factor as its arithmetic allows.
 * Sums of reals are not taken apart, since adding up the terms separately would lose digits when they cancel.
 */
export function expand(expression: Expression): Monomial[] {
  const whole = [{ negative: false, factors: [expression] }];
  if (expression.kind !== 'arithmetic' || attributesIn(expression).length <= 1) return whole;
  if (expression.type === 'real' && expression.operator !== '*') return whole;
  const [left, right] = expression.operands.map(expand);
  const subtracts = expression.operator === '-';
  const terms =
    expression.operator === '*'
      ? left.flatMap((a) =>
          right.map((b) => ({ negative: a.negative !== b.negative, factors: [...a.factors, ...b.factors] })),
        )
      : [...left, ...right.map(({ negative, factors }) => ({ negative: negative !== subtracts, factors }))];
  return terms.length > MOST_MONOMIALS ? whole : terms;
}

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
  if (attributesIn(expression).length <= 1) return whole;
  if (expression.kind === 'cast' && expression.type === 'real' && expression.operands[0].type === 'integer') {
    const [product, ...others] = expand(expression.operands[0]);
    if (others.length > 0 || product.factors.length === 1) return whole;
    return [{ ...product, factors: product.factors.map((factor) => ({ ...expression, operands: [factor] })) }];
  }
  if (expression.kind !== 'arithmetic') return whole;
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

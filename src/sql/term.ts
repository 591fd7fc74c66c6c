/** Expressions while they are being bound, and the ways to make them, each of which folds constants. */
import { FdbError } from '../errors/fdb-error.js';
import { parseDecimal, parseReal } from '../expressions/casts.js';
import { compileExpression } from '../expressions/evaluate.js';
import { constant, type Expression, logical } from '../expressions/expression.js';
import { powerOfTen } from '../expressions/integers.js';
import { type ColumnType, toInteger, type Value } from '../values/value.js';

export type Term = Expression & {
  /** Set on NULL, a quoted literal and a parameter, each of which takes its type from where it is used. */
  readonly untyped?: 'null' | 'literal' | `$${number}`;
  /** Set on a real that is made from integers and decimal literals alone, and so is known exactly. */
  readonly exact?: Decimal;
};

/** The number `digits / 10 ** scale`. */
export interface Decimal {
  readonly digits: Expression;
  readonly scale: number;
}

export const NULL: Term = { ...constant(null, 'integer'), untyped: 'null' };
export const TRUE = constant(true, 'boolean');

/** The most digits after the point with which a decimal stays exact, as in DuckDB. */
export const GREATEST_SCALE = 38;

export const integer = (value: number | bigint): Expression => constant(toInteger(BigInt(value)), 'integer');

/** The value of an expression that reads no column and no subquery. */
export function evaluate(expression: Expression): Value {
  return compileExpression(expression, () => 0)([]);
}

/** An operation on constants that fails is kept, since a condition may guard it. */
export function fold(expression: Expression): Expression {
  if (!expression.operands.every(({ kind }) => kind === 'constant')) return expression;
  try {
    return constant(evaluate(expression), expression.type);
  } catch (error) {
    if (error instanceof FdbError && error.code === 'BAD_VALUE') return expression;
    throw error;
  }
}

export function call(name: string, type: ColumnType, ...operands: Expression[]): Expression {
  return fold({ kind: 'call', type, operands, name });
}

export function cast(term: Term, type: ColumnType, lenient = false): Term {
  if (term.untyped === 'null') return constant(null, type);
  if (term.type === type) return term.untyped && term.kind === 'constant' ? constant(term.value, type) : term;
  return fold({ kind: 'cast', type, operands: [term], lenient });
}

export function operate(operator: '+' | '-' | '*', left: Expression, right: Expression): Expression {
  if (operator === '*' && right.kind === 'constant' && right.value === 1) return left;
  return fold({ kind: 'arithmetic', type: left.type, operands: [left, right], operator });
}

export function not(operand: Expression): Expression {
  return operand.kind === 'not' ? operand.operands[0] : fold(logical('not', operand));
}

export function isNull(operand: Expression): Expression {
  return fold(logical('is-null', operand));
}

/** A flat AND or OR. */
export function connect(kind: 'and' | 'or', conditions: readonly Expression[]): Expression {
  const decisive = kind === 'or';
  const operands = conditions
    .flatMap((condition) => (condition.kind === kind ? condition.operands : condition))
    .filter((operand) => operand.kind !== 'constant' || operand.value !== !decisive);
  if (operands.length === 0) return constant(!decisive, 'boolean');
  if (operands.some((operand) => operand.kind === 'constant' && operand.value === decisive)) {
    return constant(decisive, 'boolean');
  }
  return operands.length === 1 ? operands[0] : fold({ kind, type: 'boolean', operands });
}

export function decimal(digits: Expression, scale: number): Term {
  const real =
    digits.kind === 'constant' && digits.value !== null
      ? constant(Number(`${digits.value}e-${scale}`) + 0, 'real')
      : call('/', 'real', cast(digits, 'real'), constant(Number(`1e${scale}`), 'real'));
  return { ...real, exact: { digits, scale } };
}

export function decimalOf(term: Term): Decimal | undefined {
  return term.type === 'integer' ? { digits: term, scale: 0 } : term.exact;
}

/** The digits of a decimal at another scale, rounded half away from zero if that is smaller. */
export function digitsAt({ digits, scale }: Decimal, wanted: number): Expression {
  if (wanted >= scale) return operate('*', digits, integer(powerOfTen(wanted - scale)));
  const rounded = call('round', 'integer', digits, integer(wanted - scale));
  return call('//', 'integer', rounded, integer(powerOfTen(scale - wanted)));
}

/** An integer, a decimal, or with an exponent a real. Null if the text is not a number. */
export function numberTerm(text: string): Term | null {
  const exact = /\d\.?e[+-]?\d/i.test(text) && !/x/i.test(text) ? null : parseDecimal(text);
  if (exact !== null && exact.scale === 0 && !text.includes('.')) return integer(exact.digits);
  if (exact !== null && exact.scale <= GREATEST_SCALE) return decimal(integer(exact.digits), exact.scale);
  const real = parseReal(text);
  return real === null ? null : constant(real, 'real');
}

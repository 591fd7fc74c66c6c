import { constant } from '../expressions/expression.js';
import { beside, isMoment, isNumber, shown, tryBeside } from './coerce.js';
import { fail, unsupported } from './syntax.js';
import { call, cast, decimal, decimalOf, digitsAt, GREATEST_SCALE, integer, operate, type Term } from './term.js';

export type ArithmeticOperator = '+' | '-' | '*' | '%';

/** On numbers, exactly where both are integers or decimals; and on dates, in days. */
export function arithmetic(operator: ArithmeticOperator, leftTerm: Term, rightTerm: Term): Term {
  const left = operand(leftTerm, rightTerm);
  const right = operand(rightTerm, leftTerm);
  if (!isNumber(left.type) || !isNumber(right.type)) return onDates(operator, left, right);
  const apply = (a: Term, b: Term): Term => (operator === '%' ? call('%', a.type, a, b) : operate(operator, a, b));
  if (left.type === 'integer' && right.type === 'integer') return apply(left, right);
  const [a, b] = [decimalOf(left), decimalOf(right)];
  if (a === undefined || b === undefined || a.scale + b.scale > GREATEST_SCALE) {
    return apply(cast(left, 'real'), cast(right, 'real'));
  }
  if (operator === '*') return decimal(apply(a.digits, b.digits), a.scale + b.scale);
  const scale = Math.max(a.scale, b.scale);
  return decimal(apply(digitsAt(a, scale), digitsAt(b, scale)), scale);
}

/** A product with -1, so that the negative of a product of columns is still such a product. */
export function negate(term: Term): Term {
  return arithmetic('*', term, integer(-1));
}

function operand(term: Term, other: Term): Term {
  const asMoment = isMoment(other.type) && term.untyped !== 'null' ? tryBeside(term, other.type) : null;
  return asMoment ?? (isMoment(term.type) ? cast(term, term.type) : beside(term, 'integer'));
}

function onDates(operator: ArithmeticOperator, left: Term, right: Term): Term {
  switch (`${left.type} ${operator} ${right.type}`) {
    case 'date + integer':
      return call('add days', 'date', left, right);
    case 'integer + date':
      return call('add days', 'date', right, left);
    case 'date - integer':
      return call('add days', 'date', left, negate(right));
    case 'date - date':
      return call('subtract dates', 'integer', left, right);
  }
  if (operator === '-' && isMoment(left.type) && isMoment(right.type)) {
    unsupported('Subtracting timestamps, which gives an interval,', "Use date_diff('second', earlier, later).");
  }
  if ([left, right].some((term) => term.kind === 'constant' && term.value === null)) {
    const moment = [left, right].find(({ type }) => isMoment(type));
    if (moment !== undefined) return constant(null, moment.type);
  }
  const remedy = [left, right].some(({ type }) => isMoment(type))
    ? "Add or subtract an interval, such as INTERVAL '1 day'."
    : 'Convert with CAST, or join text with ||.';
  return fail(
    'TYPE_MISMATCH',
    `Cannot apply ${operator} to ${shown(left)} (${left.type}) and ${shown(right)} (${right.type}). ${remedy}`,
  );
}

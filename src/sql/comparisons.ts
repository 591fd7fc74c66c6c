import { type Comparison, compare, constant, type Expression } from '../expressions/expression.js';
import { floorDivide, powerOfTen } from '../expressions/integers.js';
import { MICROS_PER_DAY } from '../values/calendar.js';
import { toInteger } from '../values/value.js';
import { reconcile, unify } from './coerce.js';
import { fail } from './syntax.js';
import { call, cast, connect, decimalOf, digitsAt, fold, isNull, not, type Term } from './term.js';

const MIRRORED: Record<Comparison, Comparison> = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

export const isComparison = (operator: string): operator is Comparison => Object.hasOwn(MIRRORED, operator);

/** Compares by value. A constant goes on the right, and an integer or date beside one is left without a cast. */
export function comparison(operator: Comparison, leftTerm: Term, rightTerm: Term): Expression {
  const { terms, type } = reconcile([leftTerm, rightTerm], 'compare');
  const [left, right] = terms;
  if (terms.some((term) => term.kind === 'constant' && term.value === null)) return constant(null, 'boolean');
  if (left.kind === 'constant' && right.kind !== 'constant') return comparison(MIRRORED[operator], right, left);
  const range = left.type === type ? null : wholeValuesAround(right, left);
  if (range !== null) return compareWithRange(operator, left, range);
  const [a, b] = terms.map(decimalOf);
  if (type === 'real' && a !== undefined && b !== undefined) {
    const scale = Math.max(a.scale, b.scale);
    return fold(compare(operator, digitsAt(a, scale), digitsAt(b, scale)));
  }
  return fold(compare(operator, cast(left, type), cast(right, type)));
}

/** IS DISTINCT FROM. */
export function distinctFrom(left: Term, right: Term): Expression {
  const [value, other] = left.kind === 'constant' ? [right, left] : [left, right];
  if (other.kind === 'constant' && other.value === null) return not(isNull(value));
  if (other.kind === 'constant' && value.kind === 'column')
    return connect('or', [comparison('<>', value, other), isNull(value)]);
  return call('is distinct from', 'boolean', ...unify([left, right], 'compare'));
}

/** Compares two rows field by field from the left. As in DuckDB, a NULL field is a value that sorts last. */
export function rowComparison(operator: Comparison, left: readonly Term[], right: readonly Term[]): Expression {
  if (left.length !== right.length || left.length === 0) {
    fail('BAD_QUERY', `Cannot compare ${left.length} values with ${right.length}. Give each side as many.`);
  }
  if (left.length === 1) return comparison(operator, left[0], right[0]);
  if (operator[0] === '>') return rowComparison(MIRRORED[operator], right, left);
  const differences = left.map((field, i) => distinctFrom(field, right[i]));
  if (operator === '<>') return connect('or', differences);
  if (operator === '=') return connect('and', differences.map(not));
  return left.reduceRight<Expression>(
    (rest, field, i) => {
      const less = connect('and', [
        not(isNull(field)),
        connect('or', [comparison('<', field, right[i]), isNull(right[i])]),
      ]);
      return connect('or', [less, connect('and', [not(differences[i]), rest])]);
    },
    constant(operator === '<=', 'boolean'),
  );
}

/** The nearest values of `whole`'s type at or below a constant and at or above it, if it is a finite one. */
function wholeValuesAround(bound: Term, whole: Term): [bigint, bigint] | null {
  const around = (value: unknown, unit: bigint): [bigint, bigint] => {
    const exact = BigInt(value as number | bigint);
    return [floorDivide(exact, unit), -floorDivide(-exact, unit)];
  };
  if (bound.kind !== 'constant' || whole.type === 'boolean') return null;
  if (whole.type === 'date') return around(bound.value, BigInt(MICROS_PER_DAY));
  if (bound.exact?.digits.kind === 'constant') return around(bound.exact.digits.value, powerOfTen(bound.exact.scale));
  const real = bound.value as number;
  return Number.isFinite(real) ? [BigInt(Math.floor(real)), BigInt(Math.ceil(real))] : null;
}

function compareWithRange(operator: Comparison, left: Expression, [below, above]: [bigint, bigint]): Expression {
  const against = (test: Comparison, value: bigint): Expression =>
    fold(compare(test, left, constant(toInteger(value), left.type)));
  if (below === above) return against(operator, below);
  // No value is equal, but NULL must still give NULL.
  if (operator === '=') return connect('and', [against('>=', above), against('<=', below)]);
  if (operator === '<>') return connect('or', [against('<=', below), against('>=', above)]);
  return operator[0] === '<' ? against('<=', below) : against('>=', above);
}

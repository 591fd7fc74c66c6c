import { present } from '../errors/fdb-error.js';
import { type ColumnType, compareValues, type Value } from '../values/value.js';
import { conversion, failedCast } from './casts.js';
import type { Comparison, Expression } from './expression.js';
import { overloadFor } from './functions.js';
import { addIntegers, multiplyIntegers, subtractIntegers } from './integers.js';

export type Evaluator = (row: readonly Value[]) => Value;

/**
 * Turns an expression with no subqueries into a function of a row, in which an attribute's value stands at
 * `slotOf(attribute)`. CASE, COALESCE, AND and OR evaluate from the left and only as far as they must, so an error
 * behind a guard is not raised. A value that an operation cannot take raises BAD_VALUE.
 */
export function compileExpression(expression: Expression, slotOf: (attribute: string) => number): Evaluator {
  const sought = expression.kind === 'or' ? listedValues(expression.operands) : null;
  if (sought !== null) return membership(compileExpression(expression.operands[0].operands[0], slotOf), sought);
  const operands = expression.operands.map((operand) => compileExpression(operand, slotOf));
  const [first, second] = operands;
  switch (expression.kind) {
    case 'column': {
      const slot = slotOf(expression.attribute);
      return (row) => row[slot];
    }
    case 'constant': {
      const { value } = expression;
      return () => value;
    }
    case 'compare':
      return binary(COMPARISONS[expression.operator], first, second);
    case 'arithmetic':
      return binary(
        (expression.type === 'real' ? ON_REALS : ON_INTEGERS)[expression.operator] as Binary,
        first,
        second,
      );
    case 'and':
    case 'or':
      return connective(operands, expression.kind === 'or');
    case 'not':
      return unary((value) => !value, first);
    case 'is-null':
      return (row) => first(row) === null;
    case 'cast':
      return cast(first, expression.operands[0].type, expression.type, expression.lenient);
    case 'case':
      return choice(operands);
    case 'call':
      return expression.name === 'coalesce'
        ? firstValue(operands)
        : call(expression.name, expression.operands, operands);
    case 'subquery':
      throw new Error('internal error: a subquery was not resolved before evaluation');
  }
}

type Binary = (a: Value, b: Value) => Value;

/** Each value has one form and none is -0, so `Object.is` is SQL's equality, under which NaN equals itself. */
const COMPARISONS: Record<Comparison, Binary> = {
  '=': Object.is,
  '<>': (a, b) => !Object.is(a, b),
  '<': (a, b) => compareValues(a, b) < 0,
  '<=': (a, b) => compareValues(a, b) <= 0,
  '>': (a, b) => compareValues(a, b) > 0,
  '>=': (a, b) => compareValues(a, b) >= 0,
};

const ON_INTEGERS = { '+': addIntegers, '-': subtractIntegers, '*': multiplyIntegers };
const ON_REALS = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b + 0,
};

function unary(apply: (value: NonNullable<Value>) => Value, operand: Evaluator): Evaluator {
  return (row) => {
    const value = operand(row);
    return value === null ? null : apply(value);
  };
}

function binary(apply: Binary, left: Evaluator, right: Evaluator): Evaluator {
  return (row) => {
    const a = left(row);
    if (a === null) return null;
    const b = right(row);
    return b === null ? null : apply(a, b);
  };
}

function connective(operands: readonly Evaluator[], decisive: boolean): Evaluator {
  return (row) => {
    let result: Value = !decisive;
    for (const operand of operands) {
      const value = operand(row);
      if (value === decisive) return decisive;
      if (value === null) result = null;
    }
    return result;
  };
}

/** The constants of an IN list, which the binder writes as equalities that share their left operand. */
function listedValues(alternatives: readonly Expression[]): Set<Value> | null {
  const values = new Set<Value>();
  for (const alternative of alternatives) {
    if (alternative.kind === 'constant' && alternative.value === null && values.size > 0) {
      values.add(null);
      continue;
    }
    if (alternative.kind !== 'compare' || alternative.operator !== '=') return null;
    const [left, right] = alternative.operands;
    if (right.kind !== 'constant' || !isSame(left, alternatives[0].operands[0])) return null;
    values.add(right.value);
  }
  return values;
}

function isSame(a: Expression, b: Expression): boolean {
  return a === b || (a.kind === 'column' && b.kind === 'column' && a.attribute === b.attribute);
}

function membership(operand: Evaluator, values: ReadonlySet<Value>): Evaluator {
  const otherwise = values.has(null) ? null : false;
  return unary((value) => values.has(value) || otherwise, operand);
}

function cast(operand: Evaluator, from: ColumnType, to: ColumnType, lenient: boolean): Evaluator {
  const convert = present(conversion(from, to), `cast from ${from} to ${to}`);
  return unary((value) => {
    const converted = convert(value);
    if (converted === null && !lenient) throw failedCast(value, from, to);
    return converted;
  }, operand);
}

function choice(operands: readonly Evaluator[]): Evaluator {
  const last = operands.length - 1;
  return (row) => {
    for (let i = 0; i < last; i += 2) if (operands[i](row) === true) return operands[i + 1](row);
    return operands[last](row);
  };
}

function firstValue(operands: readonly Evaluator[]): Evaluator {
  return (row) => {
    for (const operand of operands) {
      const value = operand(row);
      if (value !== null) return value;
    }
    return null;
  };
}

function call(name: string, expressions: readonly Expression[], operands: readonly Evaluator[]): Evaluator {
  const types = expressions.map(({ type }) => type);
  const { apply, seesNull } = present(overloadFor(name, types), `function ${name}(${types})`);
  if (!seesNull && operands.length === 1) return unary(apply, operands[0]);
  if (!seesNull && operands.length === 2) return binary(apply, operands[0], operands[1]);
  const values: Value[] = operands.map(() => null);
  return (row) => {
    for (let i = 0; i < operands.length; i++) {
      values[i] = operands[i](row);
      if (values[i] === null && !seesNull) return null;
    }
    return apply(...values);
  };
}

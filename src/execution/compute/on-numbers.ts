/** Arithmetic in loops over doubles. Each function returns null where doubles would not give the exact answer. */

import type { Expression } from '../../expressions/expression.js';
import { overloadFor } from '../../expressions/functions.js';
import type { Overload } from '../../expressions/overload.js';
import { doubles, integers } from '../../factorisation/scratch.js';
import { BOOLEANS, type EncodedColumn } from '../../values/dictionary.js';
import { encodeNumbers } from '../../values/encode.js';
import { OUTCOMES, UNKNOWN } from './on-codes.js';

type Operand = (part: Expression) => EncodedColumn;

/** An arithmetic expression, or a comparison of one. `operand` evaluates the parts that are not arithmetic. */
export function onNumbers(expression: Expression, rows: number, operand: Operand): EncodedColumn | null {
  if (expression.kind === 'compare' && expression.operands.some(isArithmetic)) {
    const left = numbersOf(expression.operands[0], rows, operand);
    const right = left && numbersOf(expression.operands[1], rows, operand);
    return left && right && { dictionary: BOOLEANS, codes: compare(left, right, OUTCOMES[expression.operator]) };
  }
  const numbers = isArithmetic(expression) ? numbersOf(expression, rows, operand) : null;
  if (numbers === null) return null;
  const nulls = new Uint8Array(rows);
  for (let row = 0; row < rows; row++) if (Number.isNaN(numbers[row])) nulls[row] = 1;
  return encodeNumbers(expression.type, numbers, nulls);
}

function isNumber({ type }: Expression): boolean {
  return type === 'integer' || type === 'real';
}

/** The function of one or two numbers that a call names, if it gives a number, and NULL for NULL. */
function functionOf(expression: Expression): Overload['apply'] | null {
  const { operands } = expression;
  if (expression.kind !== 'call' || !isNumber(expression) || !operands.every(isNumber)) return null;
  const form = overloadFor(
    expression.name,
    operands.map(({ type }) => type),
  );
  return form !== undefined && !form.seesNull && (operands.length === 1 || operands.length === 2) ? form.apply : null;
}

function isArithmetic(expression: Expression): boolean {
  const { kind, type, operands } = expression;
  if (kind === 'cast') return type === 'real' && operands[0].type === 'integer';
  return kind === 'arithmetic' || functionOf(expression) !== null;
}

/** Finite numbers, with NaN for NULL. */
function numbersOf(expression: Expression, rows: number, operand: Operand): Float64Array | null {
  if (expression.kind === 'constant' && Number.isFinite(expression.value)) {
    return doubles(rows).fill(expression.value as number);
  }
  if (!isArithmetic(expression)) return decode(operand(expression));
  const [first, second] = expression.operands;
  const left = numbersOf(first, rows, operand);
  if (left === null || expression.kind === 'cast') return left;
  const right = second === undefined ? left : numbersOf(second, rows, operand);
  if (right === null) return null;
  const limit = expression.type === 'integer' ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE;
  if (expression.kind === 'arithmetic') return calculate(expression.operator, left, right, limit);
  return applyToEach(functionOf(expression) as Overload['apply'], left, second === undefined ? null : right, limit);
}

/** The result takes the place of `left`. */
function calculate(
  operator: '+' | '-' | '*',
  left: Float64Array,
  right: Float64Array,
  limit: number,
): Float64Array | null {
  const multiplies = operator === '*';
  const sign = operator === '-' ? -1 : 1;
  for (let row = 0; row < left.length; row++) {
    // Adding 0 turns -0 into 0.
    left[row] = (multiplies ? left[row] * right[row] : left[row] + sign * right[row]) + 0;
    if (Math.abs(left[row]) > limit) return null;
  }
  return left;
}

function applyToEach(
  apply: Overload['apply'],
  left: Float64Array,
  right: Float64Array | null,
  limit: number,
): Float64Array | null {
  for (let row = 0; row < left.length; row++) {
    const isNull = Number.isNaN(left[row]) || (right !== null && Number.isNaN(right[row]));
    const value = isNull ? null : right === null ? apply(left[row]) : apply(left[row], right[row]);
    if (value === null) left[row] = Number.NaN;
    else if (typeof value === 'number' && Math.abs(value) <= limit) left[row] = value;
    else return null;
  }
  return left;
}

function decode({ dictionary, codes }: EncodedColumn): Float64Array | null {
  if (dictionary.kind !== 'numbers') return null;
  const { numbers, size } = dictionary;
  if (size > 0 && !(Number.isFinite(numbers[0]) && Number.isFinite(numbers[size - 1]))) return null;
  const decoded = doubles(codes.length);
  for (let row = 0; row < codes.length; row++) decoded[row] = codes[row] < size ? numbers[codes[row]] : Number.NaN;
  return decoded;
}

function compare(left: Float64Array, right: Float64Array, [less, equal, greater]: readonly number[]): Int32Array {
  const truth = integers(left.length);
  for (let row = 0; row < left.length; row++) {
    const a = left[row];
    const b = right[row];
    truth[row] = a < b ? less : a > b ? greater : a === b ? equal : UNKNOWN;
  }
  return truth;
}

/** Arithmetic in loops over doubles. Each function returns null where doubles would not give the exact answer. */
import type { Expression } from '../../expressions/expression.js';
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

type Operator = '+' | '-' | '*' | '/' | '%' | 'to real';

function operatorOf(expression: Expression): Operator | null {
  const { type, operands } = expression;
  if (expression.kind === 'arithmetic') return expression.operator;
  if (expression.kind === 'cast') return type === 'real' && operands[0].type === 'integer' ? 'to real' : null;
  if (expression.kind !== 'call') return null;
  return (expression.name === '/' && type === 'real') || (expression.name === '%' && type === 'integer')
    ? expression.name
    : null;
}

function isArithmetic(expression: Expression): boolean {
  return operatorOf(expression) !== null;
}

/** Finite numbers, with NaN for NULL. */
function numbersOf(expression: Expression, rows: number, operand: Operand): Float64Array | null {
  const operator = operatorOf(expression);
  if (operator === null) return decode(operand(expression));
  const left = numbersOf(expression.operands[0], rows, operand);
  if (left === null || operator === 'to real') return left;
  const right = numbersOf(expression.operands[1], rows, operand);
  if (right === null || ((operator === '/' || operator === '%') && right.includes(0))) return null;
  const limit = expression.type === 'integer' ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE;
  for (let row = 0; row < rows; row++) {
    // Adding 0 turns -0 into 0.
    left[row] = apply(operator, left[row], right[row]) + 0;
    if (Math.abs(left[row]) > limit) return null;
  }
  return left;
}

function apply(operator: Operator, a: number, b: number): number {
  if (operator === '+') return a + b;
  if (operator === '-') return a - b;
  if (operator === '*') return a * b;
  return operator === '/' ? a / b : a % b;
}

function decode({ dictionary, codes }: EncodedColumn): Float64Array | null {
  if (dictionary.kind !== 'numbers') return null;
  const { numbers, size } = dictionary;
  if (size > 0 && !(Number.isFinite(numbers[0]) && Number.isFinite(numbers[size - 1]))) return null;
  const decoded = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) decoded[row] = codes[row] < size ? numbers[codes[row]] : Number.NaN;
  return decoded;
}

function compare(left: Float64Array, right: Float64Array, [less, equal, greater]: readonly number[]): Int32Array {
  const truth = new Int32Array(left.length);
  for (let row = 0; row < left.length; row++) {
    const a = left[row];
    const b = right[row];
    truth[row] = a < b ? less : a > b ? greater : a === b ? equal : UNKNOWN;
  }
  return truth;
}

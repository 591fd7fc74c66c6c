/** Conditions, evaluated on codes with no value decoded. Truth is a code of BOOLEANS: 0 false, 1 true, 2 NULL. */

import type { Comparison, Expression } from '../../expressions/expression.js';
import { gather } from '../../factorisation/indexes.js';
import { integers } from '../../factorisation/scratch.js';
import { codesWhere } from '../../operators/select.js';
import { BOOLEANS, codesOf, type EncodedColumn, valueAt } from '../../values/dictionary.js';
import { placesAmong } from '../../values/translate.js';
import type { Value } from '../../values/value.js';

export const UNKNOWN = 2;

export const MIRRORED: Readonly<Record<Comparison, Comparison>> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** For each comparison, its truth where the left is less than, equal to and greater than the right. */
export const OUTCOMES: Readonly<Record<Comparison, readonly [number, number, number]>> = {
  '=': [0, 1, 0],
  '<>': [1, 0, 1],
  '<': [1, 0, 0],
  '<=': [1, 1, 0],
  '>': [0, 0, 1],
  '>=': [0, 1, 1],
};

/** `left operator value`, if the expression is a comparison with a constant on either side. */
export function comparisonWithConstant(
  expression: Expression,
): { left: Expression; operator: Comparison; value: Value } | null {
  if (expression.kind !== 'compare') return null;
  const [left, right] = expression.operands;
  if (right.kind === 'constant') return { left, operator: expression.operator, value: right.value };
  return left.kind === 'constant' ? { left: right, operator: MIRRORED[expression.operator], value: left.value } : null;
}

/** Null if the expression is not a condition. `operand` evaluates its parts. */
export function onCodes(expression: Expression, operand: (part: Expression) => EncodedColumn): Int32Array | null {
  const { operands } = expression;
  switch (expression.kind) {
    case 'compare': {
      const simple = comparisonWithConstant(expression);
      if (simple !== null) return compareWithValue(operand(simple.left), simple.operator, simple.value);
      return compareColumns(operand(operands[0]), expression.operator, operand(operands[1]));
    }
    case 'is-null': {
      const { dictionary, codes } = operand(operands[0]);
      return inRange(codes, 0, 0, -1, dictionary.size, 1);
    }
    case 'not':
      return gather(Int32Array.of(1, 0, UNKNOWN), truthOf(operand(operands[0])));
    case 'and':
      return operands.map((part) => truthOf(operand(part))).reduce((a, b) => connect(a, b, 0));
    case 'or':
      return anyOf(operands, operand);
    default:
      return null;
  }
}

export function truthOf({ dictionary, codes }: EncodedColumn): Int32Array {
  if (dictionary === BOOLEANS) return codes;
  const truths = Int32Array.from({ length: dictionary.size + 1 }, (_, code) =>
    Number(valueAt(dictionary, code) ?? UNKNOWN),
  );
  return gather(truths, codes);
}

/** The equalities of an IN list take one pass together. */
function anyOf(alternatives: readonly Expression[], operand: (part: Expression) => EncodedColumn): Int32Array {
  const lists = new Map<unknown, { left: Expression; values: Value[] }>();
  let truth: Int32Array | null = null;
  const add = (more: Int32Array): Int32Array => (truth === null ? more : connect(truth, more, 1));
  for (const alternative of alternatives) {
    const simple = comparisonWithConstant(alternative);
    if (simple?.operator !== '=' || simple.value === null) {
      truth = add(truthOf(operand(alternative)));
      continue;
    }
    const key = simple.left.kind === 'column' ? simple.left.attribute : simple.left;
    const list = lists.get(key) ?? { left: simple.left, values: [] };
    lists.set(key, list).get(key)?.values.push(simple.value);
  }
  for (const { left, values } of lists.values()) {
    const { dictionary, codes } = operand(left);
    const truths = integers(dictionary.size + 1).fill(UNKNOWN, dictionary.size);
    for (const value of values) {
      const { from, to } = codesOf(dictionary, value as NonNullable<Value>);
      truths.fill(1, from, to);
    }
    truth = add(gather(truths, codes));
  }
  return truth as Int32Array;
}

function connect(a: Int32Array, b: Int32Array, decisive: number): Int32Array {
  const truth = integers(a.length);
  for (let row = 0; row < a.length; row++) {
    truth[row] = a[row] === decisive || b[row] === decisive ? decisive : Math.max(a[row], b[row]);
  }
  return truth;
}

function compareWithValue({ dictionary, codes }: EncodedColumn, operator: Comparison, value: Value): Int32Array {
  if (value === null) return integers(codes.length).fill(UNKNOWN);
  const { from, to, except = -1 } = codesWhere(dictionary, operator, value);
  return inRange(codes, from, to, except, dictionary.size, UNKNOWN);
}

function inRange(
  codes: Int32Array,
  from: number,
  to: number,
  except: number,
  nullCode: number,
  ifNull: number,
): Int32Array {
  const truth = integers(codes.length);
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (code === nullCode) truth[row] = ifNull;
    else if (code >= from && code < to && code !== except) truth[row] = 1;
  }
  return truth;
}

function compareColumns(left: EncodedColumn, operator: Comparison, right: EncodedColumn): Int32Array {
  if (left.dictionary.size > right.dictionary.size) return compareColumns(right, MIRRORED[operator], left);
  const places = placesAmong(left.dictionary, right.dictionary);
  const [less, equal, greater] = OUTCOMES[operator];
  const [a, b, aNull, bNull] = [left.codes, right.codes, left.dictionary.size, right.dictionary.size];
  const truth = integers(a.length);
  for (let row = 0; row < a.length; row++) {
    if (a[row] === aNull || b[row] === bNull) {
      truth[row] = UNKNOWN;
    } else {
      const difference = places[a[row]] - 2 * b[row];
      truth[row] = difference < 0 ? less : difference === 0 ? equal : greater;
    }
  }
  return truth;
}

/** Evaluates an expression on columns of codes: on the codes or on doubles where it can, else once for each distinct row. */
import { claimHeap } from '../../errors/memory-budget.js';
import { compileExpression } from '../../expressions/evaluate.js';
import { attributesIn, type Expression } from '../../expressions/expression.js';
import { gather } from '../../factorisation/indexes.js';
import { numberTuples } from '../../factorisation/numbering.js';
import { BOOLEANS, type EncodedColumn, valueAt } from '../../values/dictionary.js';
import { encodeValues } from '../../values/encode.js';
import type { Value } from '../../values/value.js';
import type { Batch } from './batch.js';
import { onCodes, UNKNOWN } from './on-codes.js';
import { onNumbers } from './on-numbers.js';

/** The expression must have no subquery. */
export function evaluateBatch(expression: Expression, batch: Batch): EncodedColumn {
  if (expression.kind === 'column') return columnOf(batch, expression.attribute);
  const attributes = attributesIn(expression);
  if (attributes.length === 0) return onDistinct(expression, attributes, batch, byValue);
  if (attributes.length === 1 && !batch.distinct && !isTestOfColumn(expression)) {
    return onDistinct(expression, attributes, batch, evaluateBatch);
  }
  if (!batch.cautious) {
    const operand = (part: Expression): EncodedColumn => evaluateBatch(part, batch);
    const numbers = onNumbers(expression, batch.rows, operand);
    if (numbers !== null) return numbers;
    const codes = onCodes(expression, operand);
    if (codes !== null) return { dictionary: BOOLEANS, codes };
  }
  return batch.distinct ? byValue(expression, batch) : onDistinct(expression, attributes, batch, byValue);
}

function columnOf(batch: Batch, attribute: string): EncodedColumn {
  return batch.columns.get(attribute) as EncodedColumn;
}

/** So cheap on codes that finding the distinct values would cost more. */
function isTestOfColumn({ kind, operands }: Expression): boolean {
  if (kind === 'or' || kind === 'not') return operands.every(isTestOfColumn);
  return (kind === 'compare' || kind === 'is-null') && operands.every((part) => part.operands.length === 0);
}

function onDistinct(
  expression: Expression,
  attributes: readonly string[],
  batch: Batch,
  evaluate: (expression: Expression, batch: Batch) => EncodedColumn,
): EncodedColumn {
  const inputs = attributes.map((attribute) => columnOf(batch, attribute));
  const { numbers, firsts } = numberTuples(
    inputs.map(({ dictionary, codes }) => ({ items: codes, bound: dictionary.size + 1 })),
    batch.rows,
  );
  const columns = new Map(
    inputs.map(({ dictionary, codes }, i) => [attributes[i], { dictionary, codes: gather(codes, firsts) }]),
  );
  const { dictionary, codes } = evaluate(expression, { ...batch, columns, rows: firsts.length, distinct: true });
  return { dictionary, codes: gather(codes, numbers) };
}

function byValue(expression: Expression, batch: Batch): EncodedColumn {
  const attributes = attributesIn(expression);
  const inputs = attributes.map((attribute) => columnOf(batch, attribute));
  const evaluate = compileExpression(expression, (attribute) => attributes.indexOf(attribute));
  const row: Value[] = inputs.map(() => null);
  const decoded = new Int32Array(inputs.length).fill(-1);
  const at = (position: number): Value => {
    for (let i = 0; i < inputs.length; i++) {
      const code = inputs[i].codes[position];
      if (decoded[i] !== code) row[i] = valueAt(inputs[i].dictionary, code);
      decoded[i] = code;
    }
    return evaluate(row);
  };
  if (expression.type === 'boolean') {
    const codes = new Int32Array(batch.rows);
    for (let position = 0; position < codes.length; position++) codes[position] = Number(at(position) ?? UNKNOWN);
    return { dictionary: BOOLEANS, codes };
  }
  claimHeap(batch.rows, expression.type === 'text' ? 160 : 64);
  return encodeValues(
    expression.type,
    Array.from({ length: batch.rows }, (_, position) => at(position)),
  );
}

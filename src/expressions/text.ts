import { valueText } from '../values/display.js';
import type { ColumnType, Value } from '../values/value.js';
import type { Expression } from './expression.js';

/** An expression as SQL for people to read. Long lists are cut short. */
export function expressionText(expression: Expression): string {
  const { operands } = expression;
  switch (expression.kind) {
    case 'column':
      return expression.attribute;
    case 'constant':
      return literalText(expression.value, expression.type);
    case 'compare':
    case 'arithmetic':
      return operands.map(operandText).join(` ${expression.operator} `);
    case 'and':
    case 'or':
      return listText(operands, ` ${expression.kind.toUpperCase()} `, conditionText);
    case 'not':
      return `NOT ${operandText(operands[0])}`;
    case 'is-null':
      return `${operandText(operands[0])} IS NULL`;
    case 'cast':
      return `${expression.lenient ? 'TRY_' : ''}CAST(${expressionText(operands[0])} AS ${expression.type})`;
    case 'case': {
      const keyword = (i: number): string => (i === operands.length - 1 ? 'ELSE' : ['WHEN', 'THEN'][i % 2]);
      return `CASE ${listText(operands, ' ', (operand, i) => `${keyword(i)} ${expressionText(operand)}`)} END`;
    }
    case 'call':
      if (isInfix(expression)) return operands.map(operandText).join(` ${expression.name.toUpperCase()} `);
      return `${expression.name}(${listText(operands, ', ', expressionText)})`;
    case 'subquery':
      return `subquery ${expression.index + 1}${operands.length > 0 ? `(${listText(operands, ', ', expressionText)})` : ''}`;
  }
}

/** Equal for two expressions exactly when they have the same structure. */
export function expressionKey(expression: Expression): string {
  return `${headKey(expression)}:${expression.type}(${expression.operands.map(expressionKey).join()})`;
}

/** A value as an SQL literal. */
export function literalText(value: Value, type: ColumnType): string {
  if (value === null) return 'NULL';
  const text = valueText(value, type);
  if (type === 'text') return `'${text.replaceAll("'", "''")}'`;
  return type === 'date' || type === 'timestamp' ? `${type.toUpperCase()} '${text}'` : text;
}

const LONGEST_LIST = 12;

function listText(
  operands: readonly Expression[],
  separator: string,
  text: (operand: Expression, index: number) => string,
): string {
  const shown = operands.slice(0, LONGEST_LIST).map(text);
  if (operands.length > LONGEST_LIST) shown.push(`… ${operands.length - LONGEST_LIST} more`);
  return shown.join(separator);
}

function isInfix(expression: Expression): boolean {
  if (expression.kind !== 'call' || expression.operands.length !== 2) return false;
  return /^(\W+|i?like|is distinct from)$/.test(expression.name);
}

function conditionText(operand: Expression): string {
  return operand.kind === 'and' || operand.kind === 'or' ? `(${expressionText(operand)})` : expressionText(operand);
}

function operandText(operand: Expression): string {
  const closed = ['column', 'constant', 'cast', 'case', 'call', 'subquery'].includes(operand.kind) && !isInfix(operand);
  return closed ? expressionText(operand) : `(${expressionText(operand)})`;
}

function headKey(expression: Expression): string {
  switch (expression.kind) {
    case 'column':
      return `@${JSON.stringify(expression.attribute)}`;
    case 'constant':
      return `#${typeof expression.value === 'string' ? JSON.stringify(expression.value) : expression.value}`;
    case 'compare':
    case 'arithmetic':
      return expression.operator;
    case 'cast':
      return expression.lenient ? 'try-cast' : 'cast';
    case 'call':
      return `!${expression.name}`;
    case 'subquery':
      return `?${expression.index}`;
    default:
      return expression.kind;
  }
}

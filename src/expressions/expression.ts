import type { ColumnType, Value } from '../values/value.js';

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';

/**
 * A scalar expression whose names are resolved and whose types are checked. Every change of type is an explicit
 * cast, so the two sides of a comparison, or of an arithmetic operator on numbers, have one type.
 * Every kind keeps all its subexpressions in `operands`.
 */
export type Expression =
  | ColumnExpression
  | ConstantExpression
  /** Two operands. */
  | (Operation<'compare'> & { readonly operator: Comparison })
  /** Three-valued. `and` and `or` take two operands or more. */
  | Operation<'and'>
  | Operation<'or'>
  | Operation<'not'>
  | Operation<'is-null'>
  /** Two operands, both integer or both real, as the result is. */
  | (Operation<'arithmetic'> & { readonly operator: '+' | '-' | '*' })
  /** One operand, converted to `type`. With `lenient`, a value that cannot be converted gives NULL. */
  | (Operation<'cast'> & { readonly lenient: boolean })
  /** Condition, result, condition, result and so on, then the ELSE result. */
  | Operation<'case'>
  /** Every other function and operator, by its name in the table of functions. */
  | (Operation<'call'> & { readonly name: string })
  /** A use of a subquery, by its position in the statement's list of them. Resolved before evaluation. */
  | (Operation<'subquery'> & { readonly index: number });

export interface ColumnExpression extends Operation<'column'> {
  readonly attribute: string;
}

export interface ConstantExpression extends Operation<'constant'> {
  readonly value: Value;
}

interface Operation<Kind> {
  readonly kind: Kind;
  readonly type: ColumnType;
  readonly operands: readonly Expression[];
}

export function column(attribute: string, type: ColumnType): ColumnExpression {
  return { kind: 'column', type, operands: [], attribute };
}

export function constant(value: Value, type: ColumnType): ConstantExpression {
  return { kind: 'constant', type, operands: [], value };
}

export function compare(operator: Comparison, left: Expression, right: Expression): Expression {
  return { kind: 'compare', type: 'boolean', operands: [left, right], operator };
}

export function logical(kind: 'and' | 'or' | 'not' | 'is-null', ...operands: Expression[]): Expression {
  return { kind, type: 'boolean', operands };
}

/** The attributes that these expressions read, each once, in order of first use. */
export function attributesIn(...expressions: readonly Expression[]): string[] {
  const found = new Set<string>();
  const seen = new Set<Expression>();
  const visit = (expression: Expression): void => {
    if (expression.kind === 'column') found.add(expression.attribute);
    else if (!seen.has(expression)) expression.operands.forEach(visit);
    seen.add(expression);
  };
  expressions.forEach(visit);
  return [...found];
}

/** Rewrites an expression from the top. Where `replace` returns nothing, its operands are tried. */
export function rewrite(expression: Expression, replace: (part: Expression) => Expression | undefined): Expression {
  const replaced = replace(expression);
  if (replaced !== undefined) return replaced;
  const operands = expression.operands.map((operand) => rewrite(operand, replace));
  return operands.every((operand, i) => operand === expression.operands[i]) ? expression : { ...expression, operands };
}

/** The conditions that must all be true for this one to be. */
export function conjuncts(condition: Expression): Expression[] {
  return condition.kind === 'and' ? condition.operands.flatMap(conjuncts) : [condition];
}

import type { A_Expr, Node } from 'libpg-query';
import { present } from '../errors/fdb-error.js';
import type { Expression } from '../expressions/expression.js';
import { arithmetic, negate } from './arithmetic.js';
import type { Clause } from './binding.js';
import { functionCall } from './calls.js';
import { isMoment, tryBeside } from './coerce.js';
import { comparison, distinctFrom, isComparison, rowComparison } from './comparisons.js';
import { addInterval, bindInterval, parseInterval } from './intervals.js';
import { allowOnly, itemsOf, stringsOf, unsupported } from './syntax.js';
import { connect, integer, not, type Term } from './term.js';

/** Operators that are functions. Those that start with `!` are their negations. */
const CALLED = new Map(
  Object.entries({
    '/': '/',
    '//': '//',
    '^': 'power',
    '||': '||',
    '&': '&',
    '|': '|',
    '<<': '<<',
    '>>': '>>',
    '^@': 'starts_with',
    '~': 'regexp_full_match',
    '~~': 'like',
    '~~*': 'ilike',
  }),
);

export function bindOperator(syntax: A_Expr, clause: Clause): Term {
  allowOnly(syntax, 'kind', 'name', 'lexpr', 'rexpr', 'rexpr_list_start', 'rexpr_list_end');
  const { binding } = clause;
  const bind = (node: Node): Term => binding.expression(node, clause);
  const written = binding.source.keyAt(syntax.location);
  const operator = written.startsWith('//') ? '//' : stringsOf(syntax.name).join('.');
  const { kind, lexpr: left } = syntax;
  const right = present(syntax.rexpr, 'operand');
  if (left === undefined) {
    if (operator === '-') return negate(bind(right));
    return operator === '+' ? arithmetic('*', bind(right), integer(1)) : unsupported(`The prefix operator ${operator}`);
  }
  switch (kind) {
    case 'AEXPR_OP':
    case 'AEXPR_LIKE':
    case 'AEXPR_ILIKE':
      return bindBinary(operator, left, right, clause);
    case 'AEXPR_DISTINCT':
      return distinctFrom(bind(left), bind(right));
    case 'AEXPR_NOT_DISTINCT':
      return not(distinctFrom(bind(left), bind(right)));
    case 'AEXPR_NULLIF':
      return functionCall('nullif', [binding.repeated(3, () => bind(left)), bind(right)]);
    case 'AEXPR_IN': {
      const found = quantified('=', 'or', left, itemsOf(right), clause);
      return operator === '=' ? found : not(found);
    }
    case 'AEXPR_OP_ANY':
    case 'AEXPR_OP_ALL':
      if (!('A_ArrayExpr' in right)) unsupported('ANY or ALL of an array value', 'Use IN with a list or a subquery.');
      return quantified(
        operator,
        kind === 'AEXPR_OP_ANY' ? 'or' : 'and',
        left,
        right.A_ArrayExpr.elements ?? [],
        clause,
      );
    case 'AEXPR_BETWEEN':
    case 'AEXPR_BETWEEN_SYM':
      return between(left, itemsOf(right), kind.endsWith('SYM'), clause);
    case 'AEXPR_NOT_BETWEEN':
    case 'AEXPR_NOT_BETWEEN_SYM':
      return not(between(left, itemsOf(right), kind.endsWith('SYM'), clause));
    default:
      return unsupported('SIMILAR TO', 'Use LIKE, or regexp_full_match.');
  }
}

/** The values of `(a, b)`, or one value. */
export function bindRow(syntax: Node, clause: Clause): Term[] {
  const fields = 'RowExpr' in syntax ? (syntax.RowExpr.args ?? []) : [syntax];
  return fields.map((field) => clause.binding.expression(field, clause));
}

function bindBinary(operator: string, left: Node, right: Node, clause: Clause): Term {
  const { binding } = clause;
  const bind = (node: Node): Term => binding.expression(node, clause);
  if (isComparison(operator)) {
    if (!('RowExpr' in left) || operator === '=' || operator === '<>') {
      return rowComparison(operator, bindRow(left, clause), bindRow(right, clause));
    }
    // Each field nests one level deeper, and is read three times.
    binding.checkDepth(2 * (left.RowExpr.args?.length ?? 0));
    return binding.repeated(3, () => rowComparison(operator, bindRow(left, clause), bindRow(right, clause)));
  }
  if (operator === '+' || operator === '-') return bindSum(operator, left, right, clause);
  if (operator === '*' || operator === '%') return arithmetic(operator, bind(left), bind(right));
  const name = CALLED.get(operator.replace(/^!(?=~)/, '')) ?? unsupported(`The operator ${operator}`);
  const escaped = 'FuncCall' in right && stringsOf(right.FuncCall.funcname).join('.') === 'pg_catalog.like_escape';
  const operands = escaped && name.endsWith('like') ? [left, ...(right.FuncCall.args ?? [])] : [left, right];
  const result = functionCall(name, operands.map(bind));
  return operator.startsWith('!') ? not(result) : result;
}

function bindSum(operator: '+' | '-', left: Node, right: Node, clause: Clause): Term {
  const bind = (node: Node): Term => clause.binding.expression(node, clause);
  const leading = operator === '+' ? bindInterval(left, clause) : null;
  if (leading !== null) return addInterval(bind(right), leading, operator);
  const first = bind(left);
  const trailing = bindInterval(right, clause);
  if (trailing !== null) return addInterval(first, trailing, operator);
  const second = bind(right);
  const isIntervalText = isMoment(first.type) && !tryBeside(second, first.type) && !tryBeside(second, 'integer');
  return isIntervalText ? addInterval(first, parseInterval(second), operator) : arithmetic(operator, first, second);
}

function quantified(operator: string, connective: 'and' | 'or', left: Node, items: Node[], clause: Clause): Expression {
  if (!isComparison(operator)) unsupported(`The operator ${operator} with ANY or ALL`);
  if ('RowExpr' in left && operator !== '=') unsupported(`${operator} on rows with ANY or ALL`);
  const { binding } = clause;
  const sought = binding.repeated(Math.max(1, items.length), () => bindRow(left, clause));
  const test = (item: Node): Expression =>
    binding.within(item, () => rowComparison(operator, sought, bindRow(item, clause)));
  return connect(connective, items.map(test));
}

function between(subject: Node, bounds: readonly Node[], symmetric: boolean, clause: Clause): Expression {
  const { binding } = clause;
  const uses = symmetric ? 2 : 1;
  const value = binding.repeated(2 * uses, () => binding.expression(subject, clause));
  const [low, high] = binding.repeated(uses, () => bounds.map((bound) => binding.expression(bound, clause)));
  const within = (from: Term, to: Term): Expression =>
    connect('and', [comparison('>=', value, from), comparison('<=', value, to)]);
  return symmetric ? connect('or', [within(low, high), within(high, low)]) : within(low, high);
}

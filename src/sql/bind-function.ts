import type { FuncCall } from 'libpg-query';
import { attributesIn, constant, type Expression } from '../expressions/expression.js';
import type { ColumnType } from '../values/value.js';
import type { Clause } from './binding.js';
import { functionCall } from './calls.js';
import { asCondition, beside, isNumber, shown } from './coerce.js';
import type { AggregateCall } from './query.js';
import { allowOnly, fail, unsupported } from './syntax.js';
import { call, cast, decimal, type Term } from './term.js';

/** Each aggregate, and the one that computes it. */
export const AGGREGATES = new Map<string, AggregateCall['name']>([
  ['count', 'count'],
  ['sum', 'sum'],
  ['avg', 'avg'],
  ['min', 'min'],
  ['max', 'max'],
  ['mean', 'avg'],
  ['count_if', 'sum'],
  ['bool_and', 'min'],
  ['bool_or', 'max'],
  ['any_value', 'min'],
]);

export function functionName(syntax: FuncCall, clause: Clause): string {
  return clause.binding
    .names(syntax.funcname)
    .join('.')
    .toLowerCase()
    .replace(/^pg_catalog\./, '');
}

export function bindFunction(syntax: FuncCall, clause: Clause): Term {
  allowOnly(syntax, 'funcname', 'args', 'funcformat', 'agg_star', 'agg_distinct', 'agg_filter');
  const { binding } = clause;
  const name = functionName(syntax, clause);
  const aggregate = AGGREGATES.get(name);
  if (aggregate !== undefined) return bindAggregate(name, aggregate, syntax, clause);
  if (name === 'timezone') unsupported('AT TIME ZONE', 'Timestamps have no zone: add an interval.');
  const inner = name === 'if' || name === 'ifnull' ? { ...clause, guarded: true } : clause;
  const terms = (syntax.args ?? []).map((argument) => binding.expression(argument, inner));
  const isClock = terms.length === 0 && (name === 'now' || name === 'today');
  const result = isClock
    ? cast(constant(binding.now, 'timestamp'), name === 'now' ? 'timestamp' : 'date')
    : functionCall(name.replace(' ', '_'), terms, AGGREGATES.keys());
  if (syntax.agg_star || syntax.agg_distinct || syntax.agg_filter) {
    fail('BAD_QUERY', `${name} is not an aggregate, so it takes no *, DISTINCT or FILTER. Leave that out.`);
  }
  return result;
}

function bindAggregate(written: string, name: AggregateCall['name'], syntax: FuncCall, clause: Clause): Term {
  const { binding, grouping } = clause;
  if (grouping === undefined) {
    const remedy = clause.name === 'WHERE' ? 'Use HAVING.' : 'Compute it in a subquery.';
    fail('BAD_QUERY', `The aggregate ${written} cannot stand in ${clause.name}. ${remedy}`);
  }
  const { args = [], agg_filter: filterSyntax, agg_distinct: distinct = false } = syntax;
  if (args.length > 1 || (args.length === 0 && name !== 'count')) fail('BAD_QUERY', `${written} takes one argument.`);
  const inner: Clause = { ...clause, name: 'another aggregate', grouping: undefined, outerAttributes: undefined };
  const term = args.length === 0 ? null : argumentOf(written, name, binding.expression(args[0], inner));
  const filter = filterSyntax
    ? binding.within(filterSyntax, () => asCondition(binding.expression(filterSyntax, inner)))
    : null;
  const countsRows = name === 'count' && !distinct && term?.kind === 'constant' && term.value !== null;
  const quotient = term && !term.exact && !distinct && (name === 'sum' || name === 'avg') ? asQuotient(term) : null;
  // A decimal is aggregated by its digits, exactly, and the point is put back afterwards.
  const argument: Expression | null = countsRows ? null : (term?.exact?.digits ?? quotient?.dividend ?? term);
  const type: ColumnType = name === 'avg' ? 'real' : name === 'count' || argument === null ? 'integer' : argument.type;
  const text = (): string => `${name}(${distinct ? 'DISTINCT ' : ''}${argument ? shown(argument) : '*'})`;
  const result = grouping.addCall({ name, type, argument, distinct, filter }, () => binding.attribute(text()));
  if (quotient !== null) return call('/', 'real', cast(result, 'real'), quotient.divisor);
  if (term?.exact === undefined || name === 'count') return result;
  if (name === 'avg') return call('/', 'real', result, constant(Number(`1e${term.exact.scale}`), 'real'));
  return decimal(result, term.exact.scale);
}

/** `sum(a * b / 100)` is divided afterwards, which leaves a product that the engine can sum branch by branch. */
function asQuotient(term: Expression): { dividend: Expression; divisor: Expression } | null {
  if (term.kind !== 'call' || term.name !== '/') return null;
  const [dividend, divisor] = term.operands;
  if (divisor.kind !== 'constant' || !Number.isFinite(divisor.value) || divisor.value === 0) return null;
  if (attributesIn(dividend).length < 2) return null;
  const isWhole = dividend.kind === 'cast' && dividend.operands[0].type === 'integer';
  return { dividend: isWhole ? dividend.operands[0] : dividend, divisor };
}

function argumentOf(written: string, name: AggregateCall['name'], given: Term): Term {
  const term = /^(bool_|count_if)/.test(written) ? asCondition(given) : given;
  if (name !== 'sum' && name !== 'avg') return cast(term, term.type);
  const number = term.type === 'boolean' ? cast(term, 'integer') : beside(term, 'integer');
  if (isNumber(number.type)) return number;
  return fail('TYPE_MISMATCH', `${written} needs numbers, but ${shown(term)} is ${term.type}. Convert it with CAST.`);
}

/** The conversions that SQL makes without being asked. */
import { conversion } from '../expressions/casts.js';
import { constant, type Expression } from '../expressions/expression.js';
import { expressionText } from '../expressions/text.js';
import type { ColumnType } from '../values/value.js';
import { fail } from './syntax.js';
import { call, cast, integer, numberTerm, type Term } from './term.js';

export const isNumber = (type: ColumnType): boolean => type === 'integer' || type === 'real';
export const isMoment = (type: ColumnType): boolean => type === 'date' || type === 'timestamp';

/** Each type converts to those after it. */
const WIDENINGS: readonly (readonly ColumnType[])[] = [
  ['boolean', 'integer', 'real'],
  ['date', 'timestamp'],
];

/** The type that holds the values of both, if there is one. */
export function wider(a: ColumnType, b: ColumnType): ColumnType | undefined {
  if (a === b) return a;
  return WIDENINGS.find((types) => types.includes(a) && types.includes(b))?.findLast(
    (type) => type === a || type === b,
  );
}

/**
 * An untyped term as a value that can stand beside `type`, or null if it cannot be read as one. It is never rounded:
 * beside an integer, '2.5' is a real. A term that has a type comes back as it is.
 */
export function tryBeside(term: Term, type: ColumnType): Term | null {
  if (term.untyped === undefined) return term;
  if (term.untyped === 'null' || term.kind !== 'constant' || term.value === null) return constant(null, type);
  if (term.type === 'text' && isNumber(type)) return numberTerm(term.value as string);
  if (term.type !== 'text' && type !== 'text') return wider(term.type, type) ? cast(term, term.type) : null;
  const value = conversion(term.type, type)?.(term.value) ?? null;
  return value === null ? null : constant(value, type);
}

export function beside(term: Term, type: ColumnType): Term {
  const typed = tryBeside(term, type);
  if (typed !== null) return typed;
  const wanted = `${isNumber(type) ? 'a number' : `a ${type}`}${isMoment(type) ? ", such as '2021-04-03'" : ''}`;
  if (term.untyped === 'literal') fail('TYPE_MISMATCH', `${shown(term)} is text, but this needs ${wanted}.`);
  return fail('BAD_PARAMETER', `Parameter ${term.untyped} is ${shown(term)}, but this needs ${wanted}.`);
}

/** Gives the untyped terms a type from the others, and finds the type that holds them all. Casts nothing. */
export function reconcile(terms: readonly Term[], action: string): { terms: Term[]; type: ColumnType } {
  const guide =
    terms.find(({ untyped }) => untyped === undefined) ??
    terms.find(({ untyped }) => untyped === 'literal') ??
    terms.find(({ untyped, type }) => untyped !== 'null' && type !== 'text') ??
    terms.find(({ untyped }) => untyped !== 'null') ??
    terms[0];
  const widen = (type: ColumnType, term: Term): ColumnType =>
    (term.untyped ? type : wider(type, term.type)) ??
    fail(
      'TYPE_MISMATCH',
      `Cannot ${action} ${shown(guide)} (${guide.type}) with ${shown(term)} (${term.type}). ` +
        'Convert one with CAST, or put a text value in single quotes.',
    );
  const known = terms.reduce(widen, guide.type);
  const typed = terms.map((term) => beside(term, known));
  return { terms: typed, type: typed.reduce(widen, known) };
}

/** The terms, all of one type. */
export function unify(terms: readonly Term[], action = 'mix'): Term[] {
  const reconciled = reconcile(terms, action);
  return reconciled.terms.map((term) => cast(term, reconciled.type));
}

/** As in DuckDB, a number is true unless it is zero. */
export function asCondition(term: Term): Expression {
  const typed = beside(term, 'boolean');
  if (typed.type === 'boolean' || isNumber(typed.type)) return cast(typed, 'boolean');
  return fail(
    'TYPE_MISMATCH',
    `${shown(term)} is ${term.type}, but this needs a condition. Compare it with something.`,
  );
}

/** A decimal keeps its trailing zeros. */
export function asText(term: Term): Expression {
  return term.exact ? call('decimal text', 'text', term.exact.digits, integer(term.exact.scale)) : cast(term, 'text');
}

export function shown(expression: Expression): string {
  const text = expressionText(expression);
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

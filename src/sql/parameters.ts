import { constant } from '../expressions/expression.js';
import { toInteger } from '../values/value.js';
import { fail } from './syntax.js';
import { NULL, type Term } from './term.js';

/** A parameter takes the type of what it is compared with, so text will do for any type. */
export type Parameter = null | boolean | number | bigint | string | Date;

/** `$number` as a constant. It never passes through the SQL text, so it stays a value. */
export function parameterTerm(parameters: readonly Parameter[], number: number): Term {
  if (number < 1 || number > parameters.length) {
    fail(
      'BAD_PARAMETER',
      `There is no value for $${number}: ${parameters.length} given. Give one for each, from $1 on.`,
    );
  }
  const value: unknown = parameters[number - 1];
  const untyped = `$${number}` as const;
  if (value === null) return NULL;
  switch (typeof value) {
    case 'boolean':
      return { ...constant(value, 'boolean'), untyped };
    case 'bigint':
      return { ...constant(toInteger(value), 'integer'), untyped };
    case 'number':
      return { ...constant(value + 0, Number.isSafeInteger(value) ? 'integer' : 'real'), untyped };
    case 'string':
      if (/\p{Cs}/u.test(value))
        fail('BAD_PARAMETER', `${untyped} holds half of a surrogate pair. Give well-formed text.`);
      return { ...constant(value, 'text'), untyped };
  }
  if (value instanceof Date && !Number.isNaN(value.getTime())) {
    return { ...constant(toInteger(BigInt(value.getTime()) * 1000n), 'timestamp'), untyped };
  }
  return fail('BAD_PARAMETER', `${untyped} must be null, a boolean, a number, a bigint, a string or a valid Date.`);
}

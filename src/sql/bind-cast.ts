import type { TypeCast, TypeName } from 'libpg-query';
import { present } from '../errors/fdb-error.js';
import { conversion } from '../expressions/casts.js';
import { constant } from '../expressions/expression.js';
import { type ColumnType, TYPES } from '../values/value.js';
import type { Clause } from './binding.js';
import { asText, shown, tryBeside } from './coerce.js';
import { allowOnly, fail, smallInteger, stringsOf, unsupported } from './syntax.js';
import { call, cast, decimal, decimalOf, digitsAt, evaluate, GREATEST_SCALE, operate, type Term } from './term.js';

const TYPE_NAMES = new Map(
  Object.entries({
    integer: 'integer int int2 int4 int8 tinyint hugeint long',
    real: 'float4 float8 double numeric',
    text: 'text varchar bpchar string',
    boolean: 'bool',
    date: 'date',
    timestamp: 'timestamp datetime',
  }).flatMap(([type, names]) => [type, ...names.split(' ')].map((name) => [name, type as ColumnType] as const)),
);

/** DuckDB's scale for a DECIMAL that states none. */
const DEFAULT_SCALE = 3;

export function typeNameOf({ names }: TypeName): string {
  return stringsOf(names)
    .join('.')
    .replace(/^pg_catalog\./, '');
}

export function bindCast(syntax: TypeCast, clause: Clause): Term {
  allowOnly(syntax, 'arg', 'typeName');
  const typeName = present(syntax.typeName, 'type name');
  allowOnly(typeName, 'names', 'typmods', 'typemod');
  const name = clause.binding.source.name(typeNameOf(typeName));
  if (name === 'interval')
    unsupported('An interval as a value', 'Add it to a date or timestamp, or subtract it from one.');
  const type = TYPE_NAMES.get(name) ?? unsupported(`The type ${name}`, `The types are ${TYPES.join(', ')}.`);
  const modifiers = (typeName.typmods ?? []).map((modifier) => smallInteger(modifier) ?? -1);
  // As in DuckDB, the length of a VARCHAR has no effect.
  if (modifiers.length > 0 && type !== 'text' && name !== 'numeric') unsupported(`A precision on the type ${name}`);
  const term = clause.binding.expression(present(syntax.arg, 'operand'), clause);
  if (term.untyped !== 'null' && conversion(term.type, type) === undefined) {
    fail(
      'TYPE_MISMATCH',
      `Cannot cast ${shown(term)} from ${term.type} to ${type}. Use a function such as epoch or make_date.`,
    );
  }
  const lenient = clause.binding.source.keyAt(syntax.location) === 'try_cast';
  const result = name === 'numeric' ? toDecimal(term, modifiers, lenient) : convert(term, type, lenient);
  // Such a cast is left unfolded only if it fails. Raise that now, while its place is known.
  if (term.untyped && result.kind !== 'constant' && term.kind === 'constant' && !clause.guarded) evaluate(result);
  return result;
}

function convert(term: Term, type: ColumnType, lenient: boolean): Term {
  if (type === 'text') return asText(term);
  if (term.exact === undefined) return cast(term, type, lenient);
  if (type === 'integer') return digitsAt(term.exact, 0);
  return cast({ ...term, exact: undefined }, type, lenient);
}

function toDecimal(
  term: Term,
  [precision, scale = precision ? 0 : DEFAULT_SCALE, extra]: number[],
  lenient: boolean,
): Term {
  if (extra !== undefined || precision < 1 || scale < 0 || scale > (precision ?? scale) || precision > GREATEST_SCALE) {
    fail('BAD_QUERY', `DECIMAL takes a precision from 1 to ${GREATEST_SCALE}, and a scale from 0 to the precision.`);
  }
  const exact = decimalOf(tryBeside(term, 'real') ?? term);
  if (exact !== undefined) return decimal(digitsAt(exact, scale), scale);
  const shifted = operate('*', cast(term, 'real', lenient), constant(Number(`1e${scale}`), 'real'));
  return decimal(cast(call('round', 'real', shifted), 'integer', lenient), scale);
}

/** An interval is not a value here. It is read where it is added to a date or timestamp, or subtracted from one. */
import type { Node } from 'libpg-query';
import { present } from '../errors/fdb-error.js';
import { unitNamed } from '../expressions/date-parts.js';
import { constant, type Expression } from '../expressions/expression.js';
import { MICROS_PER_DAY } from '../values/calendar.js';
import { typeNameOf } from './bind-cast.js';
import type { Clause } from './binding.js';
import { beside, isMoment, shown } from './coerce.js';
import { allowOnly, fail, stringsOf, unsupported } from './syntax.js';
import { call, cast, integer, operate, type Term } from './term.js';

interface Interval {
  readonly months: Expression;
  readonly micros: Expression;
}

const DAYS_PER_MONTH = 30;

/** Reads `INTERVAL '…'`, its negative, and its product with an integer. Null for any other expression. */
export function bindInterval(syntax: Node, clause: Clause): Interval | null {
  if (!isInterval(syntax)) return null;
  const { binding } = clause;
  return binding.within(syntax, () => {
    if ('TypeCast' in syntax) {
      const typeName = present(syntax.TypeCast.typeName, 'type name');
      if (typeName.typmods) unsupported('This form of interval', "Put the units in the text: INTERVAL '1.5 days'.");
      allowOnly(typeName, 'names', 'typemod');
      return parseInterval(binding.expression(present(syntax.TypeCast.arg, 'interval'), clause));
    }
    const { lexpr, rexpr } = 'A_Expr' in syntax ? syntax.A_Expr : {};
    const [interval, factor] = lexpr && isInterval(lexpr) ? [lexpr, rexpr] : [rexpr, lexpr];
    const times = factor
      ? binding.repeated(2, () => beside(binding.expression(factor, clause), 'integer'))
      : integer(-1);
    if (times.type !== 'integer') unsupported(`An interval times a ${times.type}`, 'Multiply it by an integer.');
    return scaled(present(bindInterval(present(interval, 'interval'), clause), 'interval'), times);
  });
}

export function addInterval(term: Term, interval: Interval, operator: '+' | '-'): Expression {
  const moment = beside(term, 'timestamp');
  if (!isMoment(moment.type)) {
    fail(
      'TYPE_MISMATCH',
      `An interval needs a date or timestamp, but ${shown(term)} is ${term.type}. Convert it with CAST.`,
    );
  }
  const { months, micros } = operator === '-' ? scaled(interval, integer(-1)) : interval;
  return call('add interval', 'timestamp', cast(moment, 'timestamp'), months, micros);
}

/** Reads text such as `1 year 2.5 days 03:00:00`, which may end in `ago`. */
export function parseInterval(term: Term): Interval {
  if (term.kind !== 'constant') unsupported('An interval that is not constant', "Write n * INTERVAL '1 day'.");
  if (term.value === null) return { months: constant(null, 'integer'), micros: integer(0) };
  const text = String(term.value).trim().toLowerCase();
  const end = text.endsWith(' ago') ? text.length - 4 : text.length;
  const part = /\s*([+-]?)(?:(\d{1,9}):(\d\d)(?::(\d\d(?:\.\d{1,9})?))?|(\d{1,18}(?:\.\d{1,9})?)\s*([a-z]+))/y;
  let months = 0;
  let micros = 0n;
  do {
    const [, sign, hours, minutes, seconds = '0', amount, unitName] =
      part.exec(text) ??
      fail('BAD_VALUE', `${shown(term)} is not an interval. Write amounts with units, such as '1 year 2 days'.`);
    const direction = (sign === '-') === end < text.length ? 1 : -1;
    const count = direction * (amount === undefined ? (+hours * 60 + +minutes) * 60 + +seconds : Number(amount));
    const unit = unitNamed(unitName ?? 'second');
    months += Math.trunc(count * unit.months);
    const spareDays = unit.months < 12 ? ((count * unit.months) % 1) * DAYS_PER_MONTH : 0;
    micros += BigInt(Math.trunc(count)) * BigInt(unit.micros);
    micros += BigInt(Math.round((count % 1) * unit.micros + spareDays * MICROS_PER_DAY));
  } while (part.lastIndex < end);
  return { months: integer(months), micros: integer(micros) };
}

function isInterval(syntax: Node | undefined): boolean {
  if (syntax === undefined) return false;
  if ('TypeCast' in syntax) return typeNameOf(syntax.TypeCast.typeName ?? {}) === 'interval';
  if (!('A_Expr' in syntax) || syntax.A_Expr.kind !== 'AEXPR_OP') return false;
  const { lexpr, rexpr, name } = syntax.A_Expr;
  return stringsOf(name).join() === (lexpr ? '*' : '-') && (isInterval(rexpr) || isInterval(lexpr));
}

function scaled({ months, micros }: Interval, times: Expression): Interval {
  return { months: operate('*', times, months), micros: operate('*', times, micros) };
}

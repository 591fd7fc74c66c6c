/** Each subquery runs once. One with no operands becomes a constant, and any other a path to look rows up in. */
import { FdbError } from '../../errors/fdb-error.js';
import { constant, type Expression, rewrite } from '../../expressions/expression.js';
import { countRows } from '../../factorisation/count.js';
import { unionsAt } from '../../factorisation/factorisation.js';
import { minimise } from '../../factorisation/minimise.js';
import { exists, isAmong } from '../../operators/lookup.js';
import { type PathForm, pathForm } from '../../operators/path-form.js';
import { type EncodedColumn, valueAt } from '../../values/dictionary.js';
import type { Value } from '../../values/value.js';
import type { Run } from './run.js';
import { projected } from './trim.js';

/** Replaces each subquery that does not depend on the row by its value. */
export function withSubqueryValues(run: Run, expression: Expression): Expression {
  if (run.statement.subqueries.length === 0) return expression;
  return rewrite(expression, (part) => {
    if (part.kind !== 'subquery' || part.operands.length > 0) return undefined;
    const answer = answerOf(run, part.index);
    return constant('value' in answer ? answer.value : null, part.type);
  });
}

/** The subquery's truth for each row of its operands. */
export function subqueryTest(
  run: Run,
  index: number,
): (operands: readonly EncodedColumn[], rows: number) => EncodedColumn {
  const form = answerOf(run, index) as PathForm;
  const test = run.statement.subqueries[index].kind === 'in' ? isAmong : exists;
  return (operands, rows) => test(form, operands, rows);
}

function answerOf(run: Run, index: number): { readonly value: Value } | PathForm {
  const answer = run.subqueries.get(index) ?? evaluateSubquery(run, index);
  run.subqueries.set(index, answer);
  return answer;
}

function evaluateSubquery(run: Run, index: number): { readonly value: Value } | PathForm {
  const { kind, query, keys } = run.statement.subqueries[index];
  const need = { attributes: new Set(keys), distinct: kind !== 'scalar' };
  // A cap that the enclosing query has set on its own streaming does not apply to a subquery.
  const own = { ...run, onStream: run.announce };
  const { factorisation } = projected(own, run.evaluate(own, query, need, []), need);
  if (kind !== 'scalar')
    return keys.length === 0 ? { value: !factorisation.empty } : pathForm(factorisation, keys, run.trace);
  const rows = countRows(factorisation);
  if (rows > 1n) {
    throw new FdbError(
      'BAD_VALUE',
      `A subquery that stands for one value gave ${rows.toLocaleString('en')} rows. Add LIMIT 1 or an aggregate, or use IN.`,
    );
  }
  const { dictionary, values } = unionsAt(minimise(factorisation), keys[0]);
  return { value: rows === 0n ? null : valueAt(dictionary, values[0]) };
}

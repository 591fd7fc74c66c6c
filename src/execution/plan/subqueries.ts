/** Each subquery runs once. One with no operands becomes a constant, and any other a path to look rows up in. */
import { FdbError } from '../../errors/fdb-error.js';
import { constant, type Expression, rewrite } from '../../expressions/expression.js';
import { countRows } from '../../factorisation/count.js';
import { unionsAt } from '../../factorisation/factorisation.js';
import { minimise } from '../../factorisation/minimise.js';
import { exists, isAmong } from '../../operators/lookup.js';
import { pathForm } from '../../operators/path-form.js';
import type { Subquery } from '../../sql/query.js';
import { type EncodedColumn, valueAt } from '../../values/dictionary.js';
import type { Value } from '../../values/value.js';
import type { Relation, Run } from './run.js';
import { projected } from './trim.js';

/** Replaces each subquery that does not depend on the row by its value. */
export function withSubqueryValues(run: Run, expression: Expression): Expression {
  if (run.subqueries.length === 0) return expression;
  return rewrite(expression, (part) =>
    part.kind === 'subquery' && part.operands.length === 0
      ? constant(scalarOf(run, run.subqueries[part.index]), part.type)
      : undefined,
  );
}

/** The subquery's truth for each row of its operands. */
export function subqueryTest(
  run: Run,
  subquery: Subquery,
): (operands: readonly EncodedColumn[], rows: number) => EncodedColumn {
  const form = pathForm(answerOf(run, subquery).factorisation, subquery.keys, run.trace);
  const test = subquery.kind === 'in' ? isAmong : exists;
  return (operands, rows) => test(form, operands, rows);
}

/** The subquery's rows, projected on its keys. */
export function answerOf(run: Run, subquery: Subquery): Relation {
  let answer = run.answers.get(subquery);
  if (answer === undefined) {
    const need = { attributes: new Set(subquery.keys), distinct: subquery.kind !== 'scalar' };
    // A cap that the enclosing query has set on its own streaming does not apply to a subquery.
    const own = { ...run, onStream: run.announce };
    answer = projected(own, run.evaluate(own, subquery.query, need, []), need);
    run.answers.set(subquery, answer);
  }
  return answer;
}

function scalarOf(run: Run, subquery: Subquery): Value {
  const { factorisation } = answerOf(run, subquery);
  if (subquery.kind !== 'scalar') return !factorisation.empty;
  const rows = countRows(factorisation);
  if (rows > 1n) {
    throw new FdbError(
      'BAD_VALUE',
      `A subquery that stands for one value gave ${rows.toLocaleString('en')} rows. Add LIMIT 1 or an aggregate, or use IN.`,
    );
  }
  const { dictionary, values } = unionsAt(minimise(factorisation), subquery.keys[0]);
  return rows === 0n ? null : valueAt(dictionary, values[0]);
}

/** The condition as a use of EXISTS or IN, which holds just where a join with the subquery's rows finds a partner. */
export function semiJoinOf(
  run: Run,
  condition: Expression,
): { subquery: Subquery; operands: readonly Expression[] } | null {
  if (condition.kind !== 'subquery' || !condition.operands.every(({ kind }) => kind === 'column')) return null;
  return { subquery: run.subqueries[condition.index], operands: condition.operands };
}

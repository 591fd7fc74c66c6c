/** GROUP BY and aggregate calls. */
import { factoriseTable } from '../../compiler/from-table.js';
import { attributesIn, type Expression } from '../../expressions/expression.js';
import { expressionText } from '../../expressions/text.js';
import { emptied } from '../../factorisation/factorisation.js';
import { gather } from '../../factorisation/indexes.js';
import { withAttribute } from '../../optimiser/statistics.js';
import type { Aggregate, AggregateCall } from '../../sql/query.js';
import type { EncodedColumn } from '../../values/dictionary.js';
import { encodeValues } from '../../values/encode.js';
import { applyConditions } from '../plan/conditions.js';
import { type Need, needing, type Relation, type Run } from '../plan/run.js';
import { withSubqueryValues } from '../plan/subqueries.js';
import { resultColumn, sortableCodes, sortableResult } from './results.js';
import { type Grouping, inputsOf } from './summarise.js';
import { summariseWhere } from './summarise-where.js';
import { existing, type State, type Summary, stateAt } from './summary.js';
import { topK } from './top-k.js';

export function evaluateAggregate(run: Run, query: Aggregate, need: Need, conditions: readonly Expression[]): Relation {
  const names = query.groups.map(({ attribute }) => attribute);
  const bare = new Set(
    query.groups.flatMap(({ attribute, expression }) =>
      expression.kind === 'column' && expression.attribute === attribute ? [attribute] : [],
    ),
  );
  const early = conditions.filter(
    (condition) => bare.size > 0 && attributesIn(condition).every((name) => bare.has(name)),
  );
  const having = conditions.filter((condition) => !early.includes(condition));
  const wanted = needing(need.attributes, attributesIn(...having));
  const resolve = (part: Expression | null): Expression | null => part && withSubqueryValues(run, part);
  const calls = query.calls
    .filter(({ attribute }) => wanted.has(attribute))
    .map((call) => ({ ...call, argument: resolve(call.argument), filter: resolve(call.filter) }));
  const grouping = { keys: query.groups.map(({ expression }) => withSubqueryValues(run, expression)), calls };

  const deferred: Expression[] = [];
  const distinct = calls.every((call) => call.distinct || call.name === 'min' || call.name === 'max');
  const inner = { attributes: new Set(inputsOf(grouping)), distinct };
  const input = run.evaluate(run, query.input, run.cautious ? inner : { ...inner, deferred }, early);
  const summary = summariseWhere(run, input, deferred, grouping);

  const rows = chosenRows(summary, names, calls, having.length === 0 ? need : null);
  const columns: EncodedColumn[] = [
    ...summary.keys.map(({ dictionary, codes }) => ({ dictionary, codes: gather(codes, rows) })),
    ...calls.map((call) =>
      // With no GROUP BY there is one row, also where there was none to aggregate.
      names.length === 0 && rows.length === 0
        ? encodeValues(call.type, [call.name === 'count' ? 0 : null])
        : resultColumn(call, stateAt(summary.states.get(call) as State, rows)),
    ),
  ];
  const all = [...names, ...calls.map(({ attribute }) => attribute)];
  // The groups are sorted once, into the order in which they will be read.
  const order = [...new Set([...(need.page?.keys.map(({ attribute }) => attribute) ?? []), ...all])];
  const table = factoriseTable(
    { names: all, columns, rows: names.length === 0 ? 1 : rows.length },
    { order, distinct: true },
  );
  const factorisation = run.dry ? emptied(table) : table;
  run.trace('aggregate', () => describe(grouping), factorisation);
  let { statistics } = input;
  for (const [i, name] of all.entries()) {
    if (!bare.has(name))
      statistics = withAttribute(statistics, name, i < names.length ? attributesIn(grouping.keys[i]) : names);
  }
  return applyConditions(run, { factorisation, statistics, imported: false }, having, need);
}

/** The groups that exist, or only those up to the end of the page that is needed. */
function chosenRows(
  summary: Summary,
  names: readonly string[],
  calls: readonly AggregateCall[],
  need: Need | null,
): Int32Array {
  const rows = existing(summary);
  if (need?.page === undefined || need.page.limit === null || need.page.keys.length === 0) return rows;
  const { keys, offset, limit } = need.page;
  const rankings = keys.map(({ attribute, descending, nullsFirst }) => {
    const call = calls.find((other) => other.attribute === attribute);
    const sortable = call
      ? sortableResult(call, summary.states.get(call) as State)
      : sortableCodes(summary.keys[names.indexOf(attribute)]);
    return { ...sortable, descending, nullsFirst };
  });
  return topK(rows, rankings, Number(offset + limit));
}

function describe({ keys, calls }: Grouping): string {
  const texts = calls.map(
    ({ name, distinct, argument }) =>
      `${name}(${distinct ? 'DISTINCT ' : ''}${argument ? expressionText(argument) : '*'})`,
  );
  return [texts.join(', '), keys.map(expressionText).join(', ')].reduce((all, by) =>
    by === '' ? all : `${all} by ${by}`.trim(),
  );
}

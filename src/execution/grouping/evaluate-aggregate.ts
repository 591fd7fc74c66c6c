/** GROUP BY and aggregate calls. */
import { factoriseTable } from '../../compiler/from-table.js';
import { attributesIn, compare, type Expression, logical } from '../../expressions/expression.js';
import { expressionText } from '../../expressions/text.js';
import { emptied } from '../../factorisation/factorisation.js';
import { gather } from '../../factorisation/indexes.js';
import { withAttribute } from '../../optimiser/statistics.js';
import type { Aggregate, AggregateCall } from '../../sql/query.js';
import type { EncodedColumn } from '../../values/dictionary.js';
import { encodeValues } from '../../values/encode.js';
import { applyConditions, pairOf } from '../plan/conditions.js';
import { type Need, needing, type Relation, type Run } from '../plan/run.js';
import { withSubqueryValues } from '../plan/subqueries.js';
import { trimmed } from '../plan/trim.js';
import { inPieces } from './in-pieces.js';
import { resultColumn, sortableCodes, sortableResult } from './results.js';
import { countsDistinct, type Grouping, inputsOf, summarise } from './summarise.js';
import { combine, existing, negated, type State, type Summary, stateAt } from './summary.js';
import { topK } from './top-k.js';

/** Each `<>` that is answered by subtraction doubles the passes. */
const MOST_SUBTRACTIONS = 3;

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
  const summary = summariseWhere(run, input, deferred, grouping, distinct ? 0 : MOST_SUBTRACTIONS);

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
  const table = factoriseTable({ names: all, columns, rows: names.length === 0 ? 1 : rows.length }, { distinct: true });
  const factorisation = run.dry ? emptied(table) : table;
  run.trace('aggregate', () => describe(grouping), factorisation);
  let { statistics } = input;
  for (const [i, name] of all.entries()) {
    if (!bare.has(name))
      statistics = withAttribute(statistics, name, i < names.length ? attributesIn(grouping.keys[i]) : names);
  }
  return applyConditions(run, { factorisation, statistics, imported: false }, having, need);
}

/** A count or sum under `a <> b` is that where neither is NULL, less that under `a = b`. */
function summariseWhere(
  run: Run,
  input: Relation,
  conditions: readonly Expression[],
  grouping: Grouping,
  subtractions: number,
): Summary {
  const { keys, calls } = grouping;
  const need = { attributes: new Set(inputsOf(grouping)) };
  const unequal =
    subtractions > 0 && calls.every(isExactSum) ? conditions.find((condition) => pairOf(condition, '<>')) : undefined;
  const relation =
    conditions.length === 0
      ? input
      : trimmed(run, input, { attributes: needing(need.attributes, attributesIn(...conditions)) });
  if (unequal !== undefined) {
    const rest = conditions.filter((condition) => condition !== unequal);
    const [a, b] = unequal.operands;
    const under = (first: Expression[]): Summary => {
      const selected = applyConditions(run, relation, first, {
        attributes: needing(need.attributes, attributesIn(...rest)),
      });
      return summariseWhere(run, selected, rest, grouping, subtractions - 1);
    };
    return combine(
      under([a, b].map((side) => logical('not', logical('is-null', side)))),
      negated(under([compare('=', a, b)])),
    );
  }
  const work = (part: Run, piece: Relation): Summary =>
    summarise(part, applyConditions(part, piece, conditions, need), grouping);
  const parts = [
    ...conditions,
    ...keys,
    ...calls.flatMap(({ argument, filter }) => [argument ?? [], filter ?? []].flat()),
  ];
  const paired = attributesIn(...parts.filter((part) => attributesIn(part).length > 1));
  // Distinct values cannot be added up from parts.
  return paired.length === 0 || calls.some(countsDistinct)
    ? work(run, relation)
    : inPieces(run, relation, paired, work);
}

function isExactSum({ name, argument, distinct }: AggregateCall): boolean {
  return !distinct && (name === 'count' || ((name === 'sum' || name === 'avg') && argument?.type === 'integer'));
}

/** The groups that exist, or only those up to the end of the page that is needed. */
function chosenRows(
  summary: Summary,
  names: readonly string[],
  calls: readonly AggregateCall[],
  need: Need | null,
): Int32Array {
  const rows = existing(summary);
  if (need?.page === undefined || need.page.limit === null) return rows;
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

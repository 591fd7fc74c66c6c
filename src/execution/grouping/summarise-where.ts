/** Aggregation under conditions that tie attributes together other than by equality. */
import { attributesIn, compare, type Expression, logical } from '../../expressions/expression.js';
import type { AggregateCall } from '../../sql/query.js';
import { applyConditions } from '../plan/conditions.js';
import { crossesBranches } from '../plan/define.js';
import { needing, type Relation, type Run } from '../plan/run.js';
import { pairOf } from '../plan/simple-conditions.js';
import { semiJoinOf } from '../plan/subqueries.js';
import { trimmed } from '../plan/trim.js';
import { inPieces } from './in-pieces.js';
import { countsDistinct, type Grouping, inputsOf, summarise } from './summarise.js';
import { combine, negated, type Summary } from './summary.js';

/** Each condition that is answered by subtraction doubles the passes. */
const MOST_SUBTRACTIONS = 3;

export function summariseWhere(
  run: Run,
  input: Relation,
  conditions: readonly Expression[],
  grouping: Grouping,
  subtractions = 0,
): Summary {
  const { keys, calls } = grouping;
  const need = { attributes: new Set(inputsOf(grouping)) };
  const needFor = (later: readonly Expression[]) => ({ attributes: needing(need.attributes, attributesIn(...later)) });
  const relation = conditions.length === 0 ? input : trimmed(run, input, needFor(conditions));
  for (const condition of subtractions < MOST_SUBTRACTIONS && calls.every(isExactSum) ? conditions : []) {
    const difference = asDifference(run, relation, condition);
    if (difference === null) continue;
    const rest = conditions.filter((other) => other !== condition);
    const under = (first: readonly Expression[]): Summary =>
      summariseWhere(run, applyConditions(run, relation, first, needFor(rest)), rest, grouping, subtractions + 1);
    return combine(under(difference.all), negated(under(difference.less)));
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

/**
 * The rows that meet a condition as those that meet `all`, less those that meet `less`, which is a join.
 * So `a <> b` is the rows where neither is NULL, less those with `a = b`, and NOT EXISTS is all less EXISTS.
 */
function asDifference(
  run: Run,
  relation: Relation,
  condition: Expression,
): Record<'all' | 'less', Expression[]> | null {
  const [a, b] = condition.operands;
  if (pairOf(condition, '<>') !== null) {
    return { all: [a, b].map((side) => logical('not', logical('is-null', side))), less: [compare('=', a, b)] };
  }
  const absent = condition.kind === 'not' && semiJoinOf(run, a)?.subquery.kind === 'exists';
  return absent && crossesBranches(relation, a) ? { all: [], less: [a] } : null;
}

function isExactSum({ name, argument, distinct }: AggregateCall): boolean {
  return !distinct && (name === 'count' || ((name === 'sum' || name === 'avg') && argument?.type === 'integer'));
}

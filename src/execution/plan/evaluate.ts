/** Walks the logical query from the top, passing down what is needed and the conditions that can be applied early. */
import { factoriseTable } from '../../compiler/from-table.js';
import { attributesIn, conjuncts, type Expression } from '../../expressions/expression.js';
import { emptied } from '../../factorisation/factorisation.js';
import { guessStatistics } from '../../optimiser/statistics.js';
import { type Filter, fieldsOf, type Order, type Query, type Values } from '../../sql/query.js';
import { encodeValues } from '../../values/encode.js';
import { evaluateAggregate } from '../grouping/evaluate-aggregate.js';
import { applyConditions, applyInTurn, mustWait } from './conditions.js';
import { join } from './join.js';
import { evaluateOuterJoin } from './outer-joins.js';
import { pageOf } from './pages.js';
import { type Need, needing, type Relation, type Run } from './run.js';
import { scan, scanCount } from './scan.js';
import { evaluateProject } from './select-list.js';
import { evaluateSetOperation } from './set-operations.js';
import { withSubqueryValues } from './subqueries.js';
import { projected } from './trim.js';

export function evaluate(run: Run, query: Query, need: Need, conditions: readonly Expression[]): Relation {
  if (query.kind !== 'filter' && conditions.some((condition) => mustWait(run, condition))) {
    const waiting = conditions.filter((condition) => mustWait(run, condition));
    const wider = { attributes: needing(need.attributes, attributesIn(...waiting)), distinct: need.distinct };
    const safe = conditions.filter((condition) => !waiting.includes(condition));
    return applyInTurn(run, evaluate(run, query, wider, safe), waiting, need);
  }
  switch (query.kind) {
    case 'scan': {
      if (need.attributes.size === 0 && conditions.length === 0) return scanCount(run, query);
      const stored = scan(run, query, conditions);
      const selected = applyConditions(run, { ...stored, imported: false }, conditions, need);
      return { ...selected, imported: stored.imported };
    }
    case 'values':
      return applyConditions(run, literalRows(run, query), conditions, need);
    case 'filter':
      return evaluate(run, query.input, need, [...conditionsOf(run, query), ...conditions]);
    case 'product':
      return joinAll(run, query.inputs, need, conditions);
    case 'project':
      return evaluateProject(run, query, need, conditions);
    case 'outer-join':
      return evaluateOuterJoin(run, query, need, conditions);
    case 'aggregate':
      return evaluateAggregate(run, query, need, conditions);
    case 'set-operation':
      return evaluateSetOperation(run, query, need, conditions);
    case 'distinct': {
      const all = { attributes: new Set(fieldsOf(query).map(({ attribute }) => attribute)), distinct: true };
      return { ...projected(run, evaluate(run, query.input, all, conditions), all), imported: false };
    }
    case 'order':
      return limit(run, query, need, conditions);
  }
}

function conditionsOf(run: Run, { condition }: Filter): Expression[] {
  return conjuncts(withSubqueryValues(run, condition));
}

/** Nested inner joins are planned as one. */
function joinAll(run: Run, inputs: readonly Query[], need: Need, conditions: readonly Expression[]): Relation {
  const inner: Expression[] = [];
  const flatten = (query: Query): Query[] => {
    if (query.kind === 'product') return query.inputs.flatMap(flatten);
    if (query.kind !== 'filter') return [query];
    const own = conditionsOf(run, query);
    if (own.some((condition) => mustWait(run, condition))) return [query];
    const flat = flatten(query.input);
    inner.push(...own);
    return flat;
  };
  const flat = inputs.flatMap(flatten);
  return join(run, flat, need, [...inner, ...conditions]);
}

function literalRows(run: Run, { fields, rows }: Values): Relation {
  const names = fields.map(({ attribute }) => attribute);
  const columns = fields.map(({ type }, i) =>
    encodeValues(
      type,
      rows.map((row) => row[i]),
    ),
  );
  const table = factoriseTable({ names, columns, rows: rows.length });
  const factorisation = run.dry ? emptied(table) : table;
  run.trace('values', () => `${rows.length} literal ${rows.length === 1 ? 'row' : 'rows'}`, factorisation);
  return { factorisation, statistics: guessStatistics(names, rows.length), imported: false };
}

/** The input of an ORDER BY, with its sort keys. */
export function sortedInput(
  run: Run,
  query: Order,
  attributes: ReadonlySet<string>,
): { relation: Relation; need: Need } {
  const need = {
    attributes: needing(
      attributes,
      query.keys.map(({ attribute }) => attribute),
    ),
  };
  return { relation: evaluate(run, query.input, { ...need, page: query }, []), need };
}

/** Inside a query, an order matters only to LIMIT and OFFSET. */
function limit(run: Run, query: Order, need: Need, conditions: readonly Expression[]): Relation {
  if (query.limit === null && query.offset === 0n) return evaluate(run, query.input, need, conditions);
  // All the columns take part, so that two uses of one WITH query get the same rows.
  const input = sortedInput(run, query, new Set(fieldsOf(query).map(({ attribute }) => attribute)));
  const { relation } = input;
  const page = relation.paged ? relation : pageOf(run, relation, query, input.need);
  return applyConditions(run, { ...page, paged: false }, conditions, need);
}

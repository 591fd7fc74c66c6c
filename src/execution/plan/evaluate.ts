/** Walks the logical query from the top, passing down what is needed and the conditions that can be applied early. */
import { factoriseTable } from '../../compiler/from-table.js';
import { attributesIn, conjuncts, type Expression, rewrite } from '../../expressions/expression.js';
import { emptied } from '../../factorisation/factorisation.js';
import type { Rows } from '../../factorisation/rows.js';
import { orderBy } from '../../operators/order-by.js';
import { guessStatistics } from '../../optimiser/statistics.js';
import { type Filter, fieldsOf, type Order, type Project, type Query, type Values } from '../../sql/query.js';
import { encodeValues } from '../../values/encode.js';
import { evaluateAggregate } from '../grouping/evaluate-aggregate.js';
import { applyConditions, applyInTurn, mustWait } from './conditions.js';
import { define } from './define.js';
import { join } from './join.js';
import { evaluateOuterJoin } from './outer-joins.js';
import { stretchOf } from './pages.js';
import { type Need, needing, type Relation, type Run } from './run.js';
import { scan, scanCount } from './scan.js';
import { evaluateSetOperation } from './set-operations.js';
import { withSubqueryValues } from './subqueries.js';
import { projected, trimmed } from './trim.js';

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
      return project(run, query, need, conditions);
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

function project(run: Run, query: Project, need: Need, conditions: readonly Expression[]): Relation {
  const meanings = new Map(query.definitions.map(({ attribute, expression }) => [attribute, expression]));
  const held = conditions.filter((condition) => growth(condition, meanings) > MOST_GROWTH);
  const wanted = held.length === 0 ? need.attributes : needing(need.attributes, attributesIn(...held));
  const pushed = conditions
    .filter((condition) => !held.includes(condition))
    .flatMap((condition) =>
      conjuncts(
        withSubqueryValues(
          run,
          rewrite(condition, (part) => (part.kind === 'column' ? meanings.get(part.attribute) : undefined)),
        ),
      ),
    );
  const used = query.definitions.filter(({ attribute }) => wanted.has(attribute));
  const expressions = used.map(({ expression }) => withSubqueryValues(run, expression));
  const keys = need.page?.keys.flatMap((key) => {
    const meaning = meanings.get(key.attribute);
    return meaning?.kind === 'column' ? [{ ...key, attribute: meaning.attribute }] : [];
  });
  const page =
    need.page && held.length === 0 && keys?.length === need.page.keys.length ? { ...need.page, keys } : undefined;
  const input = evaluate(
    run,
    query.input,
    { attributes: new Set(attributesIn(...expressions)), distinct: need.distinct, page },
    pushed,
  );
  const names = used.map(({ attribute }) => attribute);
  const { relation } = define(run, input, expressions, { attributes: new Set(), distinct: need.distinct }, names);
  return applyConditions(run, relation, held, need);
}

/** A condition that is pushed through nested queries could otherwise double in size at each. */
const MOST_GROWTH = 200;

/** How many operands an expression gains when its columns are replaced by their meanings. */
function growth(expression: Expression, meanings: ReadonlyMap<string, Expression>): number {
  const operandsIn = ({ operands }: Expression): number =>
    operands.reduce((sum, operand) => sum + 1 + operandsIn(operand), 0);
  if (expression.kind === 'column') return operandsIn(meanings.get(expression.attribute) ?? expression);
  return expression.operands.reduce((sum, operand) => sum + growth(operand, meanings), 0);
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
  const page = query.limit === null || query.keys.length === 0 ? undefined : query;
  return { relation: evaluate(run, query.input, { ...need, page }, []), need };
}

/** Inside a query, an order matters only to LIMIT and OFFSET. */
function limit(run: Run, query: Order, need: Need, conditions: readonly Expression[]): Relation {
  if (query.limit === null && query.offset === 0n) return evaluate(run, query.input, need, conditions);
  // All the columns take part, so that two uses of one WITH query get the same rows.
  const input = sortedInput(run, query, new Set(fieldsOf(query).map(({ attribute }) => attribute)));
  const relation = trimmed(run, input.relation, input.need);
  const rows: Rows = orderBy(relation.factorisation, query, run.trace);
  const factorisation = stretchOf(rows, query.limit, run.trace);
  return applyConditions(run, { factorisation, statistics: relation.statistics, imported: false }, conditions, need);
}

/** Inner joins: each input with its own conditions, then their product with the rest. */
import { attributesIn, column, compare, constant, type Expression } from '../../expressions/expression.js';
import { fieldsOf, type Query } from '../../sql/query.js';
import { applyConditions } from './conditions.js';
import { productOf } from './product.js';
import { type Need, needing, type Relation, type Run } from './run.js';
import { pairOf, restrictionOf } from './simple-conditions.js';
import { trimmed } from './trim.js';

export function join(run: Run, inputs: readonly Query[], need: Need, given: readonly Expression[]): Relation {
  const conditions = [...given, ...impliedRestrictions(given)];
  const owners = new Map(inputs.flatMap((input, i) => fieldsOf(input).map(({ attribute }) => [attribute, i])));
  const own = inputs.map((): Expression[] => []);
  const shared: Expression[] = [];
  for (const condition of conditions) {
    const holders = new Set(attributesIn(condition).map((attribute) => owners.get(attribute) as number));
    // The optimiser sees all the equalities together, those within one input too.
    if (holders.size === 1 && pairOf(condition, '=') === null) own[[...holders][0]].push(condition);
    else shared.push(condition);
  }
  const needs = inputs.map(() => new Set<string>());
  for (const attribute of needing(need.attributes, attributesIn(...shared)))
    needs[owners.get(attribute) ?? -1]?.add(attribute);
  const relations = inputs.map((input, i) => {
    const wanted = { attributes: needs[i], distinct: need.distinct };
    return trimmed(run, run.evaluate(run, input, wanted, own[i]), wanted);
  });
  return applyConditions(run, productOf(run, relations, shared), shared, need);
}

/** From `a = b` and `a < 5` follows `b < 5`, which can be applied before the join. */
function impliedRestrictions(conditions: readonly Expression[]): Expression[] {
  const classes = new Map<string, Set<string>>();
  for (const [a, b] of conditions.map((condition) => pairOf(condition, '=')).filter((pair) => pair !== null)) {
    const merged = new Set([...(classes.get(a) ?? [a]), ...(classes.get(b) ?? [b])]);
    for (const member of merged) classes.set(member, merged);
  }
  return conditions.flatMap((condition) => {
    const restriction = restrictionOf(condition);
    if (restriction === null || restriction.operator === '<>') return [];
    const { attribute, operator, value } = restriction;
    const { type } = condition.operands[0];
    const others = [...(classes.get(attribute) ?? [])].filter((member) => member !== attribute);
    return others.map((member) => compare(operator, column(member, type), constant(value, type)));
  });
}

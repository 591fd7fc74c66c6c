import { column, type Expression, rewrite } from '../../expressions/expression.js';
import { type Attribute, nodeOf, nodesOf } from '../../ftree/ftree.js';
import { pathForm } from '../../operators/path-form.js';
import { forgetCounts } from '../../operators/project.js';
import { type SetOperator, setOperation } from '../../operators/set-operation.js';
import { estimateSize } from '../../optimiser/estimate.js';
import { guessStatistics } from '../../optimiser/statistics.js';
import type { Query, SetOperation } from '../../sql/query.js';
import type { Need, Relation, Run } from './run.js';
import { projected } from './trim.js';

/** One input of a set operation, and its attribute for each of the result's. */
interface Side {
  readonly relation: Relation;
  readonly attributes: readonly Attribute[];
}

export function evaluateSetOperation(
  run: Run,
  query: SetOperation,
  need: Need,
  conditions: readonly Expression[],
): Relation {
  const { operator, all, fields } = query;
  // Only UNION ALL treats its columns one by one, so that those not needed can be left out.
  const used = [...fields.keys()].filter(
    (i) => operator !== 'union' || !all || need.attributes.has(fields[i].attribute),
  );
  const side = (input: Query, own: readonly Attribute[]): Side => {
    const inner = new Map(fields.map(({ attribute, type }, i) => [attribute, column(own[i], type)]));
    const pushed = conditions.map((condition) =>
      rewrite(condition, (part) => (part.kind === 'column' ? inner.get(part.attribute) : undefined)),
    );
    const attributes = used.map((i) => own[i]);
    return {
      relation: run.evaluate(run, input, { attributes: new Set(attributes), distinct: !all }, pushed),
      attributes,
    };
  };
  const [left, right] = [side(query.left, query.leftAttributes), side(query.right, query.rightAttributes)];
  return combineSides(
    run,
    operator,
    all,
    left,
    right,
    used.map((i) => fields[i].attribute),
  );
}

/** The result is a path in the order that the left side already has. */
export function combineSides(
  run: Run,
  operator: SetOperator,
  all: boolean,
  left: Side,
  right: Side,
  names: readonly Attribute[],
): Relation {
  const [a, b] = [left, right].map(({ relation, attributes }) =>
    projected(run, relation, { attributes: new Set(attributes), distinct: !all }),
  );
  const { ftree } = a.factorisation;
  const ranks = new Map(nodesOf(ftree).map((node, rank) => [node, rank]));
  const rankOf = (i: number): number => ranks.get(nodeOf(ftree, left.attributes[i])) as number;
  const order = [...names.keys()].sort((i, j) => rankOf(i) - rankOf(j));
  const inOrder = (attributes: readonly Attribute[]): Attribute[] => order.map((i) => attributes[i]);
  const combined = setOperation(
    operator,
    pathForm(a.factorisation, inOrder(left.attributes), run.trace),
    pathForm(b.factorisation, inOrder(right.attributes), run.trace),
    inOrder(names),
  );
  const factorisation = all ? combined : forgetCounts(combined);
  run.trace(operator, () => `${all ? 'all' : 'distinct'} rows of ${names.join(', ') || 'no column'}`, factorisation);
  const size =
    estimateSize(ftree, a.statistics) + (operator === 'union' ? estimateSize(b.factorisation.ftree, b.statistics) : 0);
  return { factorisation, statistics: guessStatistics(inOrder(names), size), imported: false };
}

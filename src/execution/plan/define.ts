/** Expressions as operators see them: computations on attributes, and attributes computed from others. */
import { attributesIn, column, type Expression, rewrite } from '../../expressions/expression.js';
import { expressionKey, expressionText } from '../../expressions/text.js';
import { offPath } from '../../ftree/dependencies.js';
import { type Attribute, hasAttribute, keyOf, nodeOf, visible } from '../../ftree/ftree.js';
import { projectTree } from '../../ftree/project.js';
import type { Computation } from '../../operators/combinations.js';
import { extend } from '../../operators/extend.js';
import { removeNodes } from '../../operators/project.js';
import { relabel } from '../../operators/rename.js';
import { estimateSize } from '../../optimiser/estimate.js';
import { withAttribute } from '../../optimiser/statistics.js';
import type { EncodedColumn } from '../../values/dictionary.js';
import { evaluateBatch } from '../compute/evaluate-batch.js';
import { type Need, needing, type Relation, type Run } from './run.js';
import { subqueryTest, withSubqueryValues } from './subqueries.js';
import { projected, projectOptions, trimmed } from './trim.js';

/** Whether the expression reads attributes of different branches, whose combinations must then be visited. */
export function crossesBranches({ factorisation }: Relation, expression: Expression): boolean {
  return offPath(factorisation.ftree, attributesIn(expression)) !== null;
}

export function computationOf(run: Run, expression: Expression, streams: boolean): Computation {
  const attributes = attributesIn(expression);
  // Each subquery is looked up first, innermost first, and then read as one more column.
  const lookups: { name: string; operands: Expression[]; test: ReturnType<typeof subqueryTest> }[] = [];
  const plain = (whole: Expression): Expression =>
    rewrite(whole, (part) => {
      if (part.kind !== 'subquery') return undefined;
      const lookup = {
        name: run.temporary(),
        operands: part.operands.map(plain),
        test: subqueryTest(run, run.subqueries[part.index]),
      };
      lookups.push(lookup);
      return column(lookup.name, part.type);
    });
  const body = plain(withSubqueryValues(run, expression));
  const compute = (inputs: readonly EncodedColumn[], rows: number): EncodedColumn => {
    run.checkAborted();
    const columns = new Map(attributes.map((attribute, i) => [attribute, inputs[i]]));
    const batch = { columns, rows, distinct: false, cautious: run.cautious };
    for (const { name, operands, test } of lookups) {
      columns.set(
        name,
        test(
          operands.map((operand) => evaluateBatch(operand, batch)),
          rows,
        ),
      );
    }
    return evaluateBatch(body, batch);
  };
  return { attributes, type: expression.type, compute, onVisit: streams ? run.onStream : undefined };
}

export interface Defined {
  readonly relation: Relation;
  /** For each expression, the attribute that holds it. */
  readonly attributes: readonly Attribute[];
}

/** Gives each expression an attribute: `names[i]` if there is one. What `need` lists is kept too. */
export function define(
  run: Run,
  input: Relation,
  expressions: readonly Expression[],
  need: Need,
  names: readonly Attribute[] = [],
): Defined {
  let relation = input;
  const known = new Map<string, Attribute>();
  const held: Attribute[] = [];
  for (const [i, expression] of expressions.entries()) {
    const key = expression.kind === 'column' ? null : expressionKey(expression);
    let attribute = expression.kind === 'column' ? expression.attribute : known.get(key as string);
    if (attribute === undefined) {
      attribute = names[i] ?? run.temporary();
      known.set(key as string, attribute);
      const later = (): Need => ({
        ...need,
        attributes: needing(need.attributes, held, attributesIn(...expressions.slice(i + 1))),
      });
      relation = computed(run, relation, expression, attribute, later);
    }
    held.push(attribute);
  }
  const aliases = new Map<Attribute, Attribute[]>();
  let { factorisation } = relation;
  for (const [i, name] of names.entries()) {
    if (!hasAttribute(factorisation.ftree, name)) aliases.set(held[i], [...(aliases.get(held[i]) ?? []), name]);
  }
  if (aliases.size > 0)
    factorisation = relabel(factorisation, (attribute) => [attribute, ...(aliases.get(attribute) ?? [])]);
  return { relation: { ...relation, factorisation }, attributes: held.map((attribute, i) => names[i] ?? attribute) };
}

function computed(run: Run, input: Relation, whole: Expression, attribute: Attribute, later: () => Need): Relation {
  const { relation, expression, streams } = narrowed(run, input, whole, later());
  const computation = computationOf(run, expression, streams);
  const factorisation = extend(relation.factorisation, attribute, computation);
  run.trace(streams ? 'stream' : 'extend', () => `${attribute} = ${expressionText(whole)}`, factorisation);
  return {
    ...relation,
    factorisation,
    statistics: withAttribute(relation.statistics, attribute, computation.attributes),
  };
}

/**
 * Prepares for an expression across branches, so that few combinations are left to visit. Each part of it that
 * reads one attribute is computed in its own branch, and what is then no longer needed is projected away.
 */
export function narrowed(
  run: Run,
  input: Relation,
  whole: Expression,
  need: Need,
): { relation: Relation; expression: Expression; streams: boolean } {
  if (!crossesBranches(input, whole)) return { relation: input, expression: whole, streams: false };
  const parts: Expression[] = [];
  const names: Attribute[] = [];
  const bare = new Set<Attribute>();
  const hoist = (part: Expression): Expression | undefined => {
    if (part.kind === 'column') bare.add(part.attribute);
    if (run.cautious || part.kind === 'column' || attributesIn(part).length !== 1) return undefined;
    const earlier = parts.findIndex((other) => expressionKey(other) === expressionKey(part));
    if (earlier < 0) {
      parts.push(part);
      names.push(run.temporary());
    }
    return column(names.at(earlier) as Attribute, part.type);
  };
  rewrite(whole, hoist);
  // An attribute that stays in use would only gain nodes beside it.
  const replaceable = (part: Expression): boolean => {
    const [source] = attributesIn(part);
    return !bare.has(source) && parts.filter((other) => attributesIn(other)[0] === source).length <= MOST_PARTS;
  };
  const chosen = parts.filter(replaceable);
  const expression = rewrite(whole, (part) =>
    attributesIn(part).length === 1 ? (replaceable(part) ? hoist(part) : part) : undefined,
  );
  const attributes = needing(need.attributes, attributesIn(expression));
  const early = trimmed(run, input, { distinct: need.distinct, attributes: needing(attributes, attributesIn(whole)) });
  const { relation } = define(
    run,
    early,
    chosen,
    { attributes },
    chosen.map((part) => names[parts.indexOf(part)]),
  );
  const { ftree } = relation.factorisation;
  const spent = new Set(
    attributesIn(...chosen)
      .map((source) => nodeOf(ftree, source))
      .filter((node) => !node.attributes.some((name) => attributes.has(name)))
      .filter((node) => visible(node.children).every((child) => names.includes(keyOf(child)))),
  );
  const options = projectOptions(run, relation, need.distinct);
  const factorisation = removeNodes(relation.factorisation, (name) => !spent.has(nodeOf(ftree, name)), options);
  const lean = trimmed(run, { ...relation, factorisation }, { distinct: need.distinct, attributes });
  const streams = crossesBranches(lean, expression);
  // Summing out all the rest leaves each combination once, where else it would be visited under each shared ancestor.
  const alone = streams && attributes.size === attributesIn(expression).length;
  const small =
    alone && estimateSize(projectTree(lean.factorisation.ftree, [...attributes]), lean.statistics) <= MOST_PROJECTED;
  return {
    relation: small ? projected(run, lean, { distinct: need.distinct, attributes }) : lean,
    expression,
    streams,
  };
}

/** A larger projection would take more memory than visiting the combinations in batches. */
const MOST_PROJECTED = 30_000_000;

/** More parts than this on one attribute tell its values apart anyway. */
const MOST_PARTS = 4;

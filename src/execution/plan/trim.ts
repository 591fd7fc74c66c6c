import { nodeOf } from '../../ftree/ftree.js';
import { looseNodes } from '../../ftree/project.js';
import { type ProjectOptions, removeNodes } from '../../operators/project.js';
import { estimateSize } from '../../optimiser/estimate.js';
import type { Need, Relation, Run } from './run.js';

export function projectOptions(run: Run, { statistics }: Relation, distinct = false): ProjectOptions {
  return { distinct, trace: run.trace, sizeOf: (tree) => estimateSize(tree, statistics) };
}

/** Projects away every node that is not needed. */
export function projected(run: Run, relation: Relation, need: Need): Relation {
  const options = projectOptions(run, relation, need.distinct);
  return {
    ...relation,
    factorisation: removeNodes(relation.factorisation, (name) => need.attributes.has(name), options),
  };
}

/** Projects away the nodes that are not needed and whose removal can only make the result smaller. */
export function trimmed(run: Run, relation: Relation, need: Need): Relation {
  const { ftree } = relation.factorisation;
  const loose = looseNodes(ftree, (attribute) => need.attributes.has(attribute));
  if (loose.size === 0 && !need.distinct) return relation;
  const options = projectOptions(run, relation, need.distinct);
  return {
    ...relation,
    factorisation: removeNodes(relation.factorisation, (name) => !loose.has(nodeOf(ftree, name)), options),
  };
}

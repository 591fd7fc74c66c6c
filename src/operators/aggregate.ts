/**
 * Aggregation. A sum over rows of a product of columns is the same walk as a count, with other weights. So each
 * weight is hung on its node as a hidden leaf, and projection on the groups sums them as it sums duplicates.
 */
import { Draft, relinked } from '../factorisation/draft.js';
import { Branch, branchOf, type Factorisation, unionsAt } from '../factorisation/factorisation.js';
import { ascending, entriesOf, gather, spread, unionsUnder } from '../factorisation/indexes.js';
import { type Channel, Tally } from '../factorisation/tally.js';
import { units, type Weights } from '../factorisation/weights.js';
import { hangCounts, type NewCount } from '../ftree/attributes.js';
import {
  type Attribute,
  type AttributeSet,
  type FNode,
  hiddenAttribute,
  isHiddenNode,
  keyOf,
  nodeOf,
  nodesOf,
  parentOf,
} from '../ftree/ftree.js';
import type { Dictionary, EncodedColumn } from '../values/dictionary.js';
import { type ProjectOptions, removeNodes } from './project.js';
import { productTally, type Tallied, tallied, weightsIn } from './tallies.js';

/** A weight for each value of one attribute. */
export interface Term {
  readonly attribute: Attribute;
  weigh(dictionary: Dictionary, codes: Int32Array): Weights;
}

/** Over the rows of a group, the sum of the product of the terms. With none, the number of rows. */
export interface Measure extends Channel {
  readonly terms: readonly Term[];
}

/** One row for each group that has any row. */
export interface Groups {
  readonly rows: number;
  readonly keys: readonly EncodedColumn[];
  readonly counts: Weights;
  totalOf(measure: Measure): Weights;
}

export function aggregate(
  input: Factorisation,
  groups: AttributeSet,
  measures: readonly Measure[],
  options: ProjectOptions = {},
): Groups {
  const wanted = new Set(groups);
  const reduced = removeNodes(weigh(input, measures), (attribute) => wanted.has(attribute), options);
  const { ftree } = reduced;
  // For each node, its entry in each group.
  const entries = new Map<FNode | null, Int32Array>([[null, new Int32Array(reduced.empty ? 0 : 1)]]);
  const above = (node: FNode): Int32Array => entries.get(parentOf(ftree, node)) as Int32Array;
  for (const node of nodesOf(ftree)) {
    if (isHiddenNode(node)) continue;
    const branch = branchOf(reduced, node);
    const picked = entriesOf(branch.unions.offsets, unionsUnder(branch, above(node)));
    if (picked.offsets !== null) {
      const earlier = spread(ascending(above(node).length), picked.offsets);
      for (const [other, list] of entries) entries.set(other, gather(list, earlier));
    }
    entries.set(node, picked.entries);
  }
  const rows = (entries.get(null) as Int32Array).length;
  const hidden: Tallied[] = nodesOf(ftree)
    .filter(isHiddenNode)
    .map((node) => tallied(relinked(branchOf(reduced, node), above(node))));
  const tally = productTally(hidden, rows);
  const keys = groups.map((attribute) => {
    const { dictionary, values } = unionsAt(reduced, attribute);
    return { dictionary, codes: gather(values, entries.get(nodeOf(ftree, attribute)) as Int32Array) };
  });
  const counts = tally.counts ?? units('integer', rows);
  const totalOf = (measure: Measure): Weights => weightsIn(tally, measure) ?? units(measure.semiring, rows);
  return { rows, keys, counts, totalOf };
}

function weigh(input: Factorisation, measures: readonly Measure[]): Factorisation {
  if (input.empty || measures.every(({ terms }) => terms.length === 0)) return input;
  const draft = new Draft(input);
  for (const { terms } of measures) for (const term of terms) draft.tighten(nodeOf(input.ftree, term.attribute));
  const leaves: NewCount[] = [];
  for (const measure of measures) {
    for (const term of measure.terms) {
      const node = nodeOf(input.ftree, term.attribute);
      const { dictionary, values } = draft.branch(node).unions;
      const byCode = dictionary.size * 4 < values.length;
      const weights = term.weigh(dictionary, byCode ? ascending(dictionary.size + 1) : values);
      const tally = new Tally(weights.length, null, new Map([[measure, weights]]));
      const attribute = hiddenAttribute();
      draft.branches.set(attribute, new Branch(tally, byCode ? values : null, !byCode));
      leaves.push({ attribute, parent: keyOf(node), set: [term.attribute] });
    }
  }
  return draft.finish(hangCounts(input.ftree, leaves));
}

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
  visible,
} from '../ftree/ftree.js';
import type { Dictionary, EncodedColumn } from '../values/dictionary.js';
import { type ProjectOptions, removeNodes } from './project.js';
import { productTally, tallied, weightsIn } from './tallies.js';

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
  const { rows, entries } = listRows(reduced);
  const hidden = nodesOf(reduced.ftree)
    .filter(isHiddenNode)
    .map((node) => {
      const above = entries.get(parentOf(reduced.ftree, node));
      return tallied(above === undefined ? branchOf(reduced, node) : relinked(branchOf(reduced, node), above));
    });
  const tally = productTally(hidden, rows);
  const keys = groups.map((attribute) => {
    const { dictionary, values } = unionsAt(reduced, attribute);
    const listed = entries.get(nodeOf(reduced.ftree, attribute));
    return { dictionary, codes: listed === undefined ? values : gather(values, listed) };
  });
  const counts = tally.counts ?? units('integer', rows);
  const totalOf = (measure: Measure): Weights => weightsIn(tally, measure) ?? units(measure.semiring, rows);
  return { rows, keys, counts, totalOf };
}

/**
 * The distinct rows of a factorisation, as the entry that each visible node has in each, and null for the top.
 * A node is left out if its entries are the rows, in order.
 */
function listRows(input: Factorisation): { rows: number; entries: Map<FNode | null, Int32Array> } {
  const entries = new Map<FNode | null, Int32Array>();
  const inOrder = new Set<FNode | null>([null]);
  let rows = input.empty ? 0 : 1;
  for (const node of visible(nodesOf(input.ftree))) {
    const branch = branchOf(input, node);
    const above = entries.get(parentOf(input.ftree, node));
    const whole = above === undefined && branch.links === null;
    const picked = whole ? null : entriesOf(branch.unions.offsets, unionsUnder(branch, above ?? ascending(rows)));
    const { offsets } = picked ?? branch.unions;
    if (offsets !== null) {
      for (const earlier of inOrder) entries.set(earlier, ascending(rows));
      inOrder.clear();
      for (const [earlier, list] of entries) entries.set(earlier, spread(list, offsets));
      rows = offsets[rows];
    }
    if (picked === null) inOrder.add(node);
    else entries.set(node, picked.entries);
  }
  return { rows, entries };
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

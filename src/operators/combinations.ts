/** The combinations of values that some attributes take together, for an operator that computes on them. */
import type { Draft } from '../factorisation/draft.js';
import { gather } from '../factorisation/indexes.js';
import { type Bounded, numberPairs } from '../factorisation/numbering.js';
import { lowestNode } from '../ftree/dependencies.js';
import { type AttributeSet, type FNode, nodeOf, pathTo } from '../ftree/ftree.js';
import type { EncodedColumn } from '../values/dictionary.js';
import type { ColumnType } from '../values/value.js';
import { type Cases, carry, type OnVisit, separate } from './carry.js';

/** A function of some attributes, computed for many combinations of their values at once. */
export interface Computation {
  readonly attributes: AttributeSet;
  readonly type: ColumnType;
  /** Takes a column for each attribute, all of `rows` rows. Every row is part of some row of the relation. */
  compute(columns: readonly EncodedColumn[], rows: number): EncodedColumn;
  readonly onVisit?: OnVisit;
}

export interface Combinations {
  /** The lowest node of the attributes. */
  readonly node: FNode;
  /** Its unions, each under one combination of the attributes above it. */
  readonly cases: Cases;
  /** The attributes' columns, for some tags of those cases and the codes of `node` that go with them. */
  columns(tags: Int32Array, codes: Int32Array): EncodedColumn[];
}

/** The attributes must lie on one path, which this unshares down to just above the lowest. */
export function combinations(
  draft: Draft,
  { attributes, onVisit }: Pick<Computation, 'attributes' | 'onVisit'>,
): Combinations {
  const owners = attributes.map((attribute) => nodeOf(draft.ftree, attribute));
  const lowest = lowestNode(draft.ftree, attributes) as FNode;
  // For each node above the lowest, its code under each tag.
  const codesOf = new Map<FNode, Int32Array>();
  let top: FNode | null = null;
  let tags: Bounded = { items: new Int32Array(1), bound: 1 };
  for (const node of pathTo(draft.ftree, lowest).filter((step) => step !== lowest && owners.includes(step))) {
    const above = separate(draft, node, carry(draft, top, tags, node, onVisit), onVisit);
    const { values, dictionary } = draft.branch(node).unions;
    const { numbers, firsts } = numberPairs(
      { items: above, bound: tags.bound },
      { items: values, bound: dictionary.size + 1 },
    );
    const oldTags = gather(above, firsts);
    for (const [earlier, codes] of codesOf) codesOf.set(earlier, gather(codes, oldTags));
    codesOf.set(node, gather(values, firsts));
    top = node;
    tags = { items: numbers, bound: firsts.length };
  }
  const dictionaries = owners.map((owner) => draft.branch(owner).unions.dictionary);
  return {
    node: lowest,
    cases: carry(draft, top, tags, lowest, onVisit),
    columns: (rowTags, codes) =>
      owners.map((owner, i) => ({
        dictionary: dictionaries[i],
        codes: owner === lowest ? codes : gather(codesOf.get(owner) as Int32Array, rowTags),
      })),
  };
}

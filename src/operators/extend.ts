import { Draft } from '../factorisation/draft.js';
import { Branch, emptyFactorisation, type Factorisation, unionsAt, unionsOf } from '../factorisation/factorisation.js';
import { ascending } from '../factorisation/indexes.js';
import { addLeaf } from '../ftree/attributes.js';
import type { Attribute, AttributeSet, FTree } from '../ftree/ftree.js';
import type { EncodedColumn } from '../values/dictionary.js';
import { separate } from './carry.js';
import { type Computation, combinations } from './combinations.js';
import { normalise } from './normalise.js';
import { onOnePath } from './push-down.js';

/** Adds a computed attribute, as a leaf under the lowest of those that it is computed from. */
export function extend(input: Factorisation, attribute: Attribute, computation: Computation): Factorisation {
  const { attributes, type } = computation;
  const lined = onOnePath(input, attributes);
  const ftree = extendTree(lined.ftree, attribute, attributes);
  if (input.empty) {
    return normalise(emptyFactorisation(ftree, (other) => (other === attribute ? type : unionsAt(input, other).type)));
  }
  const draft = new Draft(lined);
  const { columns, rows } = columnsAtLowest(draft, computation);
  draft.branches.set(attribute, leafOf(computation.compute(columns, rows)));
  return normalise(draft.finish(ftree));
}

/** Adds `attribute` as a leaf that repeats `source`. */
export function withCopy(input: Factorisation, attribute: Attribute, source: Attribute): Factorisation {
  return extend(input, attribute, {
    attributes: [source],
    type: unionsAt(input, source).type,
    compute: ([column]) => column,
  });
}

/** The attributes' values for each entry of the lowest of them, which this unshares. */
export function columnsAtLowest(
  draft: Draft,
  { attributes, onVisit }: Pick<Computation, 'attributes' | 'onVisit'>,
): { columns: EncodedColumn[]; rows: number } {
  if (attributes.length === 0) return { columns: [], rows: 1 };
  const { node, cases, columns } = combinations(draft, { attributes, onVisit });
  const tags = separate(draft, node, cases, onVisit);
  return { columns: columns(tags, draft.branch(node).unions.values), rows: tags.length };
}

/** A leaf with one of these values under each entry of its parent. */
export function leafOf({ dictionary, codes }: EncodedColumn): Branch {
  if (codes.length <= dictionary.size) return new Branch(unionsOf(dictionary, codes, null), null, true);
  return new Branch(unionsOf(dictionary, ascending(dictionary.size + 1), null), codes, false);
}

/** In s(T), the new attribute belongs to each relation that has all that it is computed from. */
function extendTree(tree: FTree, attribute: Attribute, from: AttributeSet): FTree {
  const grown = addLeaf(tree, attribute, from);
  if (from.length === 0) return { ...grown, constants: [...tree.constants, attribute] };
  const covers = (relation: AttributeSet): boolean => from.every((source) => relation.includes(source));
  return {
    ...grown,
    relations: tree.relations.map((relation) => (covers(relation) ? [...relation, attribute] : relation)),
  };
}

import { claimMemory } from '../errors/memory-budget.js';
import { Draft, PickedUnions, relinked } from '../factorisation/draft.js';
import { Branch, emptied, type Factorisation } from '../factorisation/factorisation.js';
import { gather, linksOf, startsOf, totalLength } from '../factorisation/indexes.js';
import { integers } from '../factorisation/scratch.js';
import { type Attribute, nodeOf } from '../ftree/ftree.js';
import { childAndParent, swapTree } from '../ftree/restructure.js';
import { bitsFor, sortCodes } from './sort-codes.js';

/**
 * Swap (χ, section 3.1): regroups by `child` what was grouped by its parent.
 *
 *     a                 b
 *     ├─ underA         ├─ a
 *     └─ b        =>    │  ├─ underA
 *        ├─ underB      │  └─ underAB
 *        └─ underAB     └─ underB       subtrees of b that do not depend on a
 *
 * Keeps the relation, the value order and normalisation. The subtrees below are only re-linked.
 */
export function swap(input: Factorisation, child: Attribute): Factorisation {
  const ftree = swapTree(input.ftree, child);
  if (input.empty) return emptied(input, ftree);
  const [b, a] = childAndParent(input.ftree, child, 'swap');
  const draft = new Draft(input);
  draft.tighten(b);
  const [upper, lower] = [draft.branch(a), draft.branch(b)];
  const { bOffsets, aOffsets, aEntries, abEntries } = regroup(upper, lower);
  const bEntries = gather(abEntries, aOffsets.subarray(0, -1));

  draft.set(b, new Branch(new PickedUnions(lower.unions, { offsets: bOffsets, entries: bEntries }), upper.links, true));
  draft.set(a, new Branch(new PickedUnions(upper.unions, { offsets: aOffsets, entries: aEntries }), null, true));
  for (const node of a.children) if (node !== b) draft.set(node, relinked(draft.branch(node), aEntries, true));
  const underB = new Set(nodeOf(ftree, child).children);
  for (const node of b.children) {
    draft.set(node, relinked(draft.branch(node), underB.has(node) ? bEntries : abEntries, !underB.has(node)));
  }
  return draft.finish(ftree);
}

interface Regrouped {
  /** The new unions of b: one for each old union of a. */
  readonly bOffsets: Int32Array;
  /** The new unions of a: one for each new entry of b. */
  readonly aOffsets: Int32Array;
  /** For each new entry of a, the old entries of a and of b that it pairs. */
  readonly aEntries: Int32Array;
  readonly abEntries: Int32Array;
}

/** A counting sort, by the value of b, of the pairs under each union of a. */
function regroup(a: Branch, b: Branch): Regrouped {
  const aStarts = startsOf(a.unions);
  const bStarts = startsOf(b.unions);
  const links = linksOf(b);
  const { values } = b.unions;
  const pairs = totalLength(b.unions.offsets, links);
  claimMemory(pairs, 40);
  const bOffsets = integers(aStarts.length);
  const aOffsets = integers(pairs + 1);
  const aEntries = integers(pairs);
  const abEntries = integers(pairs);
  const marks = integers(b.unions.dictionary.size + 1);
  const places = integers(marks.length);
  const codes = integers(Math.min(pairs, marks.length));
  const bits = bitsFor(marks.length);
  let groups = 0;
  for (let union = 1; union < aStarts.length; union++) {
    const first = aStarts[union - 1];
    const last = aStarts[union];
    let distinct = 0;
    for (let entry = first; entry < last; entry++) {
      for (let below = bStarts[links[entry]], end = bStarts[links[entry] + 1]; below < end; below++) {
        const code = values[below];
        if (marks[code] === union) {
          places[code]++;
        } else {
          marks[code] = union;
          places[code] = 1;
          codes[distinct++] = code;
        }
      }
    }
    if (last - first > 1) sortCodes(codes, 0, distinct, bits);
    for (let i = 0; i < distinct; i++, groups++) {
      aOffsets[groups + 1] = aOffsets[groups] + places[codes[i]];
      places[codes[i]] = aOffsets[groups];
    }
    for (let entry = first; entry < last; entry++) {
      for (let below = bStarts[links[entry]], end = bStarts[links[entry] + 1]; below < end; below++) {
        const place = places[values[below]]++;
        aEntries[place] = entry;
        abEntries[place] = below;
      }
    }
    bOffsets[union] = groups;
  }
  return { bOffsets, aOffsets: aOffsets.subarray(0, groups + 1), aEntries, abEntries };
}

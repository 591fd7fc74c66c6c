/** UNION, INTERSECT and EXCEPT: one walk down two paths, in which each pair of unions is combined once. */
import { claimMemory } from '../errors/memory-budget.js';
import { linked, withoutEmpty } from '../factorisation/draft.js';
import {
  Branch,
  branchOf,
  emptyFactorisation,
  type Factorisation,
  unionsAt,
  unionsOf,
} from '../factorisation/factorisation.js';
import { gather, linksOf, startsOf } from '../factorisation/indexes.js';
import { numberPairs } from '../factorisation/numbering.js';
import { Tally } from '../factorisation/tally.js';
import {
  asBigints,
  EXACT,
  gatherWeights,
  isDoubles,
  joinWeights,
  units,
  type Weights,
} from '../factorisation/weights.js';
import { addLeaf } from '../ftree/attributes.js';
import { type AttributeSet, hiddenAttribute, nodeOf, pathTree } from '../ftree/ftree.js';
import { mergeDictionaries } from '../values/translate.js';
import { lesser } from '../values/value.js';
import { type CountedPath, type PathForm, withCounts } from './path-form.js';

export type SetOperator = 'union' | 'intersect' | 'except';

/**
 * Combines two bags, as SQL's ALL forms do. Each has no visible node off its path, and node `i` of both has the
 * type of attribute `i` of the result. Equal subtrees stay shared, and all attributes form one dependency set.
 */
export function setOperation(
  operator: SetOperator,
  left: PathForm,
  right: PathForm,
  attributes: AttributeSet,
): Factorisation {
  const sides = [left, right].map((side) => (side.factorisation.empty ? { ...side, counts: null } : withCounts(side)));
  const count = hiddenAttribute();
  const branches = new Map<string, Branch>();
  // Positions are counted from 1 here, and 0 stands for a side that does not have the value.
  const combine = (level: number, entries: readonly Int32Array[]): Int32Array => {
    if (level === attributes.length) {
      const counts = combineCounts(operator, countsAt(sides[0], entries[0]), countsAt(sides[1], entries[1]));
      branches.set(count, new Branch(new Tally(counts.length, counts), null, false));
      return Int32Array.from(entries[0], (_, entry) => (counts[entry] > 0 ? entry : -1));
    }
    const [a, b] = sides.map(({ factorisation, path }) =>
      branchOf(factorisation, nodeOf(factorisation.ftree, path[level])),
    );
    const [lefts, rights] = [unionsBelow(a, entries[0]), unionsBelow(b, entries[1])];
    const { numbers, firsts } = numberPairs(
      { items: lefts, bound: a.unions.unionCount + 1 },
      { items: rights, bound: b.unions.unionCount + 1 },
    );
    const merged = mergeUnions(operator, a, gather(lefts, firsts), b, gather(rights, firsts));
    const kept = linked(merged.offsets, combine(level + 1, merged.entries));
    const child = attributes[level + 1] ?? count;
    branches.set(child, new Branch((branches.get(child) as Branch).unions, kept.links, false));
    const { starts, renumbered } = withoutEmpty(kept.offsets);
    branches.set(
      attributes[level],
      new Branch(unionsOf(merged.dictionary, gather(merged.values, kept.entries), starts), null, false),
    );
    return gather(renumbered, numbers);
  };
  const [top] = combine(
    0,
    sides.map(({ factorisation }) => Int32Array.of(factorisation.empty ? 0 : 1)),
  );
  if (top < 0) {
    return emptyFactorisation(
      pathTree(attributes),
      (name) => unionsAt(left.factorisation, left.path[attributes.indexOf(name)]).type,
    );
  }
  // A count of 0 is never linked to, but must not stay: every count is positive.
  const { unions, links } = branches.get(count) as Branch;
  const counts = gatherWeights((unions as Tally).counts as Weights, links);
  branches.set(count, new Branch(new Tally(counts.length, counts), null, true));
  return { ftree: addLeaf(pathTree(attributes), count, attributes), branches, empty: false };
}

function unionsBelow(branch: Branch, entries: Int32Array): Int32Array {
  const links = linksOf(branch);
  return entries.map((entry) => (entry === 0 ? 0 : links[entry - 1] + 1));
}

function countsAt({ counts }: CountedPath, entries: Int32Array): Weights {
  if (counts !== null) return gatherWeights(joinWeights(units('least', 1), counts), entries);
  return new Float64Array(entries).map((entry) => Math.min(entry, 1));
}

function combineCounts(operator: SetOperator, left: Weights, right: Weights): Weights {
  if (isDoubles(left) && isDoubles(right)) {
    const counts = left.map((a, i) =>
      operator === 'union' ? a + right[i] : operator === 'except' ? a - right[i] : Math.min(a, right[i]),
    );
    if (counts.every((count) => count <= EXACT)) return counts;
  }
  const other = asBigints(right);
  return asBigints(left).map((a, i) =>
    operator === 'union' ? a + other[i] : operator === 'except' ? a - other[i] : lesser(a, other[i]),
  );
}

function mergeUnions(operator: SetOperator, a: Branch, lefts: Int32Array, b: Branch, rights: Int32Array) {
  const {
    dictionary,
    left: leftCodes,
    right: rightCodes,
  } = mergeDictionaries(a.unions.dictionary, b.unions.dictionary);
  const [aStarts, aValues] = [startsOf(a.unions), gather(leftCodes, a.unions.values)];
  const [bStarts, bValues] = [startsOf(b.unions), gather(rightCodes, b.unions.values)];
  const startOf = (starts: Int32Array, union: number): number => (union === 0 ? 0 : starts[union - 1]);
  let most = 0;
  for (let pair = 0; pair < lefts.length; pair++) {
    most += aStarts[lefts[pair]] - startOf(aStarts, lefts[pair]);
    if (operator === 'union') most += bStarts[rights[pair]] - startOf(bStarts, rights[pair]);
  }
  claimMemory(most, 80);
  const offsets = new Int32Array(lefts.length + 1);
  const [values, fromLeft, fromRight] = [new Int32Array(most), new Int32Array(most), new Int32Array(most)];
  const past = dictionary.size + 1;
  let filled = 0;
  for (let pair = 0; pair < lefts.length; pair++) {
    const aEnd = aStarts[lefts[pair]];
    const bEnd = bStarts[rights[pair]];
    for (
      let i = startOf(aStarts, lefts[pair]), j = startOf(bStarts, rights[pair]);
      i < aEnd || (j < bEnd && operator === 'union');
    ) {
      const x = i < aEnd ? aValues[i] : past;
      const y = j < bEnd ? bValues[j] : past;
      const leftEntry = x <= y ? ++i : 0;
      const rightEntry = y <= x ? ++j : 0;
      if (operator !== 'union' && (leftEntry === 0 || (operator === 'intersect' && rightEntry === 0))) continue;
      values[filled] = Math.min(x, y);
      fromLeft[filled] = leftEntry;
      fromRight[filled++] = rightEntry;
    }
    offsets[pair + 1] = filled;
  }
  return { dictionary, offsets, values, entries: [fromLeft.subarray(0, filled), fromRight.subarray(0, filled)] };
}

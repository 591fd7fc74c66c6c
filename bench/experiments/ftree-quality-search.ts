/**
 * The offline search for the f-tree that stores least. Once minimised, a subtree holds the same values wherever it
 * hangs, so it is enough to measure each node as the root of each connected part, on the real data.
 */
import { branchOf, type Factorisation } from '../../src/factorisation/factorisation.js';
import { linksOf, totalLength } from '../../src/factorisation/indexes.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { type Attribute, type FNode, keyOf, nodeOf, parentOf, subtreeNodes, visible } from '../../src/ftree/ftree.js';
import { swap } from '../../src/operators/swap.js';

export interface Smallest {
  readonly roots: readonly FNode[];
  readonly storedValues: number;
  /** Roots of parts that were measured, and those given up because a swap would have passed `maxValues`. */
  readonly measured: number;
  readonly skipped: number;
}

/** Covers every normalised f-tree that keeps the path constraint, but for those that `maxValues` rules out. */
export function searchAllFTrees(input: Factorisation, maxValues = Number.POSITIVE_INFINITY): Smallest {
  const known = new Map<string, { node: FNode; size: number }>();
  let measured = 0;
  let skipped = 0;
  const solveAll = (current: Factorisation, tops: readonly FNode[]): { nodes: FNode[]; size: number } => {
    const parts = visible(tops).map((top) => solve(current, top));
    return { nodes: parts.map(({ node }) => node), size: parts.reduce((sum, { size }) => sum + size, 0) };
  };
  const solve = (current: Factorisation, top: FNode): { node: FNode; size: number } => {
    const members = visible(subtreeNodes([top])).map(keyOf);
    const key = JSON.stringify(members.toSorted());
    let best = known.get(key);
    if (best !== undefined) return best;
    best = { node: top, size: Number.POSITIVE_INFINITY };
    for (const member of members) {
      const raised = raiseWithin(current, member, new Set(members), maxValues);
      if (raised === null) {
        skipped++;
        continue;
      }
      measured++;
      const root = nodeOf(raised.ftree, member);
      const own = branchOf(raised, root).unions.entryCount;
      if (own >= best.size) continue;
      const { nodes, size } = solveAll(raised, root.children);
      if (own + size < best.size) best = { node: { attributes: root.attributes, children: nodes }, size: own + size };
    }
    known.set(key, best);
    return best;
  };
  const { nodes, size } = solveAll(minimise(input), input.ftree.roots);
  return { roots: nodes, storedValues: size, measured, skipped };
}

function raiseWithin(
  input: Factorisation,
  attribute: Attribute,
  part: ReadonlySet<Attribute>,
  maxValues: number,
): Factorisation | null {
  for (let current = input; ; current = minimise(swap(current, attribute))) {
    const node = nodeOf(current.ftree, attribute);
    const parent = parentOf(current.ftree, node);
    if (parent === null || !part.has(keyOf(parent))) return current;
    const branch = branchOf(current, node);
    if (totalLength(branch.unions.offsets, linksOf(branch)) > maxValues) return null;
  }
}

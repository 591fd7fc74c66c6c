import { type FNode, nodesOf, visible } from '../ftree/ftree.js';
import { branchOf, type Factorisation } from './factorisation.js';
import { ascending, spread } from './indexes.js';
import { gatherWeights, sumInto, sumUnions, units, type Weights } from './weights.js';

/** The values really held, with shared subtrees counted once. */
export function storedValues(input: Factorisation): number {
  return visible(nodesOf(input.ftree)).reduce((sum, node) => sum + branchOf(input, node).unions.entryCount, 0);
}

/** The paper's size: the values of all attributes in the f-representation with nothing shared. */
export function singletons(input: Factorisation): bigint {
  return [...singletonsByNode(input).values()].reduce((sum, size) => sum + size, 0n);
}

export function singletonsByNode(input: Factorisation): Map<FNode, bigint> {
  const sizes = new Map<FNode, bigint>();
  // `uses` says how often each entry of the parent occurs when nothing is shared. Null stands for once each.
  const visit = (node: FNode, uses: Weights | null): void => {
    const { unions, links } = branchOf(input, node);
    const { unionCount, entryCount, offsets } = unions;
    const perUnion =
      links === null ? uses : sumInto('integer', uses ?? units('integer', links.length), links, unionCount);
    const perEntry = perUnion && gatherWeights(perUnion, offsets && spread(ascending(unionCount), offsets));
    const entries = perEntry === null ? entryCount : sumUnions('integer', perEntry, Int32Array.of(0, entryCount))[0];
    sizes.set(node, BigInt(entries) * BigInt(node.attributes.length));
    for (const child of visible(node.children)) visit(child, perEntry);
  };
  for (const root of visible(input.ftree.roots)) visit(root, null);
  return sizes;
}

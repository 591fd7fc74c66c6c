/** How tallies combine: across the children of an entry, and up through a subtree. */
import { type Factor, productOf, rowCounts } from '../factorisation/count.js';
import { type Branch, type Branches, branchOf } from '../factorisation/factorisation.js';
import { type Channel, Tally, tallyOf } from '../factorisation/tally.js';
import { sumUnions, type Weights } from '../factorisation/weights.js';
import { type FNode, subtreeNodes } from '../ftree/ftree.js';

/** A tally's weights in a channel, or its counts if that is null. Null if they change nothing in a product. */
export function weightsIn(tally: Tally, channel: Channel | null): Weights | null {
  if (channel === null) return tally.counts;
  return tally.channels.get(channel) ?? (channel.semiring === 'least' ? null : tally.counts);
}

export function channelsOf(tallies: readonly Tally[]): Set<Channel> {
  return new Set(tallies.flatMap((tally) => [...tally.channels.keys()]));
}

/** Whether leaving this tally out would change nothing. */
export function isUnit(tally: Tally): boolean {
  return tally.counts === null && tally.channels.size === 0;
}

/** A tally for each union of `branch`. */
export interface Tallied {
  readonly branch: Branch;
  readonly tally: Tally;
}

export function tallied(branch: Branch): Tallied {
  return { branch, tally: tallyOf(branch.unions) };
}

function productIn(channel: Channel | null, children: readonly Tallied[]): Weights | null {
  const factors: Factor[] = [];
  for (const { branch, tally } of children) {
    const weights = weightsIn(tally, channel);
    if (weights !== null) factors.push({ branch, weights });
  }
  return productOf(channel?.semiring ?? 'integer', factors);
}

/** For each of the `entries` of their parent, the product of these children's tallies. */
export function productTally(children: readonly Tallied[], entries: number): Tally {
  const channels = new Map<Channel, Weights>();
  for (const channel of channelsOf(children.map(({ tally }) => tally))) {
    channels.set(channel, productIn(channel, children) as Weights);
  }
  return new Tally(entries, productIn(null, children), channels);
}

/** For each union of `top`, the tally of all the rows of its subtree. It reads no values. */
export function subtreeTally(input: Branches, top: FNode): Tally {
  const counted = rowCounts(input, top).perUnion;
  // Only the nodes above a channel need more than their row counts.
  const tallies = new Map<FNode, Tally>();
  const tallyAt = (node: FNode): Tally =>
    tallies.get(node) ??
    new Tally(branchOf(input, node).unions.unionCount, node === top ? counted : rowCounts(input, node).perUnion);
  for (const node of subtreeNodes([top]).reverse()) {
    const { unions } = branchOf(input, node);
    if (unions instanceof Tally && unions.channels.size > 0) tallies.set(node, unions);
    if (!node.children.some((child) => tallies.has(child))) continue;
    const children = node.children.map((child) => ({ branch: branchOf(input, child), tally: tallyAt(child) }));
    const channels = new Map<Channel, Weights>();
    for (const channel of channelsOf(children.map(({ tally }) => tally))) {
      channels.set(channel, sumUnions(channel.semiring, productIn(channel, children) as Weights, unions.offsets));
    }
    tallies.set(node, new Tally(unions.unionCount, tallyAt(node).counts, channels));
  }
  return tallyAt(top);
}

/** Sifting, as for decision diagrams: sinks a few nodes at a time, and leaves them where the whole was smallest. */
import { type Control, checkAborted } from '../errors/control.js';
import { branchOf, type Factorisation } from '../factorisation/factorisation.js';
import { storedValues } from '../factorisation/sizes.js';
import { treeCost } from '../ftree/cost.js';
import { type Attribute, type FNode, keyOf, nodeOf, nodesOf, parentOf, visible } from '../ftree/ftree.js';
import { swapTree } from '../ftree/restructure.js';
import type { Swapper } from './stored-shape-swap.js';

/** The share of all values that a move must save. */
const MARGIN = 0.01;

/** The same for a change of root. The root decides which ranges load quickly, so it moves less readily. */
export const ROOT_MARGIN = 0.1;

interface Sinking {
  /** Nodes that move together. A city and its country are often best side by side, and neither can move alone. */
  readonly width: number;
  /** They sink no further once the whole has grown by this factor. */
  readonly growth: number;
}

/** The cheapest first. After any gain the search starts again from the first. */
const SINKINGS: readonly Sinking[] = [
  { width: 1, growth: 1 },
  { width: 2, growth: 1.3 },
  { width: 1, growth: 1.3 },
  { width: 3, growth: 1.3 },
];

/** `input` must hold equal subtrees once. s(T) never grows, which keeps join keys above the columns that they join. */
export function sift(input: Factorisation, swapper: Swapper, control: Control): Factorisation {
  let best = input;
  for (let kind = 0; kind < SINKINGS.length; ) {
    const before = best;
    for (const node of visible(nodesOf(before.ftree))) {
      checkAborted(control);
      if (swapper.spent) return best;
      best = sink(best, keyOf(node), SINKINGS[kind], swapper);
      if (kind > 0 && best !== before) break;
    }
    kind = best === before ? kind + 1 : 0;
  }
  return best;
}

function sink(input: Factorisation, top: Attribute, { width, growth }: Sinking, swapper: Swapper): Factorisation {
  const total = storedValues(input);
  const isRoot = parentOf(input.ftree, nodeOf(input.ftree, top)) === null;
  let best = input;
  let enough = total * (1 - (isRoot ? ROOT_MARGIN : MARGIN));
  for (let current = sinkOnce(input, top, width, swapper); current; current = sinkOnce(current, top, width, swapper)) {
    const size = storedValues(current);
    if (size > growth * total) break;
    if (size < enough) [best, enough] = [current, size - MARGIN * total];
  }
  return best;
}

/** Lifts the node that lies `width` levels under `top`, following the largest children, to just above it. */
function sinkOnce(input: Factorisation, top: Attribute, width: number, swapper: Swapper): Factorisation | null {
  const sizeOf = (node: FNode): number => branchOf(input, node).unions.entryCount;
  let rising: FNode | undefined = nodeOf(input.ftree, top);
  for (let level = 0; level < width && rising !== undefined; level++) {
    rising = visible(rising.children).sort((a, b) => sizeOf(b) - sizeOf(a))[0];
  }
  if (rising === undefined) return null;
  let current: Factorisation | null = input;
  for (let level = 0; level < width && current !== null; level++) {
    if (treeCost(swapTree(current.ftree, keyOf(rising))) > treeCost(input.ftree)) return null;
    current = swapper.swap(current, keyOf(rising));
  }
  return current;
}

/** Swaps that keep a factorisation minimal, so that the size of an f-tree can be measured rather than estimated. */
import { Draft } from '../factorisation/draft.js';
import { branchOf, type Factorisation } from '../factorisation/factorisation.js';
import { entriesOf, linksOf, totalLength } from '../factorisation/indexes.js';
import { numberUnions } from '../factorisation/minimise.js';
import { type Attribute, keyOf, nodeOf, nodesOf } from '../ftree/ftree.js';
import { childAndParent } from '../ftree/restructure.js';
import { swap } from '../operators/swap.js';

/** What a swap costs for each node of the f-tree, in values. */
const NODE_WORK = 20;

/** Swaps within a limit on the values that they sort, in all. */
export class Swapper {
  constructor(private budget: number) {}

  /** Null if the budget does not allow it. `input` must hold equal subtrees once, and so does the result. */
  swap(input: Factorisation, child: Attribute): Factorisation | null {
    const [lower, upper] = childAndParent(input.ftree, child, 'swap');
    const branch = branchOf(input, lower);
    const work = totalLength(branch.unions.offsets, linksOf(branch)) + NODE_WORK * nodesOf(input.ftree).length;
    if (work > this.budget) return null;
    this.budget -= work;
    return shareUnions(swap(input, child), keyOf(upper));
  }
}

/** After a swap only the lowered node can have equal unions: every other union stands for what it did before. */
function shareUnions(input: Factorisation, attribute: Attribute): Factorisation {
  const node = nodeOf(input.ftree, attribute);
  const { unions } = branchOf(input, node);
  const varying = node.children.map((child) => branchOf(input, child)).filter((child) => child.unions.unionCount > 1);
  const { numbers, firsts } = numberUnions(unions, varying.map(linksOf));
  if (firsts.length === unions.unionCount) return input;
  const draft = new Draft(input);
  draft.pick(node, numbers, entriesOf(unions.offsets, firsts), true);
  return draft.finish();
}

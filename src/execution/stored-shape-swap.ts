/** Swaps that keep a factorisation minimal, so that the size of an f-tree can be measured rather than estimated. */
import { Draft } from '../factorisation/draft.js';
import { branchOf, type Factorisation } from '../factorisation/factorisation.js';
import { entriesOf, linksOf, totalLength } from '../factorisation/indexes.js';
import { numberUnions } from '../factorisation/minimise.js';
import { type Attribute, type AttributeSet, keyOf, nodeOf, nodesOf, parentOf } from '../ftree/ftree.js';
import { childAndParent } from '../ftree/restructure.js';
import { swap } from '../operators/swap.js';

/** What a swap costs for each node of the f-tree, in values. */
const NODE_WORK = 20;

/** Swaps within limits on the values that they sort. A swap that was made before is free. */
export class Swapper {
  readonly #made = new WeakMap<Factorisation, Map<Attribute, Factorisation>>();

  constructor(
    private budget: number,
    private readonly mostInOne: number,
  ) {}

  /** Null if a limit does not allow it. `input` must hold equal subtrees once, and so does the result. */
  swap(input: Factorisation, child: Attribute): Factorisation | null {
    const made = this.#made.get(input) ?? new Map<Attribute, Factorisation>();
    const known = made.get(child);
    if (known !== undefined) return known;
    const [lower, upper] = childAndParent(input.ftree, child, 'swap');
    const branch = branchOf(input, lower);
    const pairs = totalLength(branch.unions.offsets, linksOf(branch));
    this.budget -= NODE_WORK * nodesOf(input.ftree).length;
    if (pairs > Math.min(this.budget, this.mostInOne)) return null;
    this.budget -= pairs;
    const swapped = shareUnions(swap(input, child), keyOf(upper));
    this.#made.set(input, made.set(child, swapped));
    return swapped;
  }

  /** Swaps each of these attributes up until only those listed before it are above it. */
  raise(input: Factorisation, order: AttributeSet): Factorisation | null {
    const placed = new Set<Attribute>();
    let current = input;
    for (const attribute of order) {
      for (;;) {
        const parent = parentOf(current.ftree, nodeOf(current.ftree, attribute));
        if (parent === null || placed.has(keyOf(parent))) break;
        const swapped = this.swap(current, attribute);
        if (swapped === null) return null;
        current = swapped;
      }
      placed.add(keyOf(nodeOf(current.ftree, attribute)));
    }
    return current;
  }

  get spent(): boolean {
    return this.budget <= 0;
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

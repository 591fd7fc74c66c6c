/** Sequences of swaps that lead to an f-tree of a given shape. */
import { FdbError } from '../errors/fdb-error.js';
import type { Factorisation } from '../factorisation/factorisation.js';
import { withoutHidden } from '../ftree/attributes.js';
import { checkPathConstraint } from '../ftree/dependencies.js';
import {
  type Attribute,
  type AttributeSet,
  attributesOf,
  type FNode,
  type FTree,
  hasAttribute,
  keyOf,
  nodeOf,
  nodesOf,
  parentOf,
  visible,
} from '../ftree/ftree.js';
import { normalise } from './normalise.js';
import { separateAttributes } from './separate-attributes.js';
import { swap } from './swap.js';
import type { Trace } from './trace.js';

export function tracedSwap(input: Factorisation, child: Attribute, trace?: Trace): Factorisation {
  const swapped = swap(input, child);
  trace?.('swap', () => `${keyOf(parentOf(input.ftree, nodeOf(input.ftree, child)) as FNode)}, ${child}`, swapped);
  return swapped;
}

/** Swaps each of these attributes up until only those listed before it are above it. */
export function raise(input: Factorisation, order: AttributeSet, trace?: Trace): Factorisation {
  const placed = new Set<Attribute>();
  let current = input;
  for (const attribute of order) {
    for (;;) {
      const parent = parentOf(current.ftree, nodeOf(current.ftree, attribute));
      if (parent === null || placed.has(keyOf(parent))) break;
      current = tracedSwap(current, attribute, trace);
    }
    placed.add(keyOf(nodeOf(current.ftree, attribute)));
  }
  return current;
}

/** The same relation over the f-tree with these roots, normalised. It must have the input's attributes, each once. */
export function restructure(input: Factorisation, roots: readonly FNode[], trace?: Trace): Factorisation {
  const target = { ...withoutHidden(input.ftree), roots };
  checkAttributes(input.ftree, target);
  const separated = separateAttributes(input, (attribute) => nodeOf(target, attribute));
  checkPathConstraint({ ...withoutHidden(separated.ftree), roots });
  const raised = raise(normalise(separated), visible(nodesOf(target)).map(keyOf), trace);
  return inOrderOf(normalise(raised), target);
}

function checkAttributes(tree: FTree, target: FTree): void {
  const listed = attributesOf(target);
  for (const attribute of listed) nodeOf(tree, attribute);
  const missing = attributesOf(tree).find((attribute) => !hasAttribute(target, attribute));
  if (missing !== undefined || new Set(listed).size < listed.length) {
    const fault = missing === undefined ? 'repeats an attribute' : `leaves out "${missing}"`;
    throw new FdbError('BAD_FTREE', `The f-tree ${fault}. Name each attribute once.`);
  }
  for (const { attributes } of nodesOf(target)) {
    const apart = attributes.find((attribute) => nodeOf(tree, attribute) !== nodeOf(tree, attributes[0]));
    if (apart === undefined) continue;
    throw new FdbError(
      'BAD_FTREE',
      `The f-tree puts "${attributes[0]}" and "${apart}" in one node, but the query does not equate them. ` +
        'Give each a node of its own.',
    );
  }
}

/** Lists siblings, and the attributes of each node, as `target` does. */
function inOrderOf(input: Factorisation, target: FTree): Factorisation {
  const ranks = new Map(attributesOf(target).map((attribute, rank) => [attribute, rank]));
  const byRank = (a: Attribute, b: Attribute): number => (ranks.get(a) ?? ranks.size) - (ranks.get(b) ?? ranks.size);
  const branches = new Map(input.branches);
  const arrange = (nodes: readonly FNode[]): FNode[] =>
    nodes
      .map((node) => {
        const attributes = node.attributes.toSorted(byRank);
        const branch = branches.get(keyOf(node));
        if (branch !== undefined && branches.delete(keyOf(node))) branches.set(attributes[0], branch);
        return { attributes, children: arrange(node.children) };
      })
      .sort((a, b) => byRank(keyOf(a), keyOf(b)));
  return { ftree: { ...input.ftree, roots: arrange(input.ftree.roots) }, branches, empty: input.empty };
}

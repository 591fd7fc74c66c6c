/**
 * Build: one worst-case optimal multiway join, down the target f-tree, a whole node at a time.
 *
 * What lies under an entry is decided by the unions of the input nodes that are still to be joined there. Entries
 * that agree on those are one case, and share one subtree. No flat row is ever made.
 */
import { linked, PickedUnions, relinked, withoutEmpty } from '../factorisation/draft.js';
import { Branch, branchOf, emptied, type Factorisation } from '../factorisation/factorisation.js';
import { ascending, entriesOf, gather, linksOf, spread, unionsUnder } from '../factorisation/indexes.js';
import { numberTuples } from '../factorisation/numbering.js';
import { hangCounts, type NewCount } from '../ftree/attributes.js';
import {
  type Attribute,
  type FNode,
  type FTree,
  isHidden,
  isHiddenNode,
  keyOf,
  nodeOf,
  nodesOf,
  parentOf,
  subtreeNodes,
  visible,
} from '../ftree/ftree.js';
import { checkSameType } from '../operators/checks.js';
import { type Intersection, intersect } from '../operators/intersect.js';
import { normalise } from '../operators/normalise.js';
import { product } from '../operators/product.js';
import { conform, hasShapeOf } from './conform.js';

/**
 * The join of `inputs` over `target`. Each of their attributes must be in one node of it, and the attributes of a
 * node are equated. It must keep the path constraint for the inputs' dependency sets, and have no hidden nodes.
 */
export function build(inputs: readonly Factorisation[], target: FTree): Factorisation {
  const source = product(...conform(inputs, target));
  for (const { attributes } of nodesOf(target))
    for (const other of attributes) checkSameType(source, attributes[0], other);
  if (source.empty) return emptied(source, target);
  const ranks = new Map(nodesOf(target).map((node, rank) => [node, rank]));
  const join: Join = { source, target, ranks, branches: new Map() };
  const pending = visible(source.ftree.roots).map((node) => ({ node, unions: linksOf(branchOf(source, node)) }));
  for (const [root, parts] of byChild(join, null, pending)) {
    const links = joinNode(join, root, parts, 1);
    if (links[0] < 0) return emptied(source, target);
    attach(join, root, links);
  }
  for (const root of source.ftree.roots.filter(isHiddenNode)) join.branches.set(keyOf(root), branchOf(source, root));
  return normalise({
    ftree: hangCounts(target, countsOf(source.ftree, target)),
    branches: join.branches,
    empty: false,
  });
}

interface Join {
  readonly source: Factorisation;
  readonly target: FTree;
  /** Each node of the target comes before its subtree, which is one run. */
  readonly ranks: ReadonlyMap<FNode, number>;
  /** The result so far. A node is first entered without its links. */
  readonly branches: Map<Attribute, Branch>;
}

/** An input node whose parent has been joined, and its union under each of some entries. */
interface Pending {
  readonly node: FNode;
  readonly unions: Int32Array;
}

/** Makes the unions of `node` under `length` entries of its parent. Returns each one's union, or -1 if it has none. */
function joinNode(join: Join, node: FNode, pending: readonly Pending[], length: number): Int32Array {
  const { source, target, branches } = join;
  if (
    pending.length === 1 &&
    nodeOf(target, keyOf(pending[0].node)) === node &&
    hasShapeOf(pending[0].node, node, target)
  ) {
    for (const reused of subtreeNodes([pending[0].node])) {
      branches.set(keyOf(isHiddenNode(reused) ? reused : nodeOf(target, keyOf(reused))), branchOf(source, reused));
    }
    return pending[0].unions;
  }
  const { numbers, firsts } = numberTuples(
    pending.map((part) => ({ items: part.unions, bound: branchOf(source, part.node).unions.unionCount })),
    length,
  );
  const cases = pending.map((part) =>
    firsts.length === length ? part : { ...part, unions: gather(part.unions, firsts) },
  );
  const here = cases.filter((part) => nodeOf(target, keyOf(part.node)) === node);
  let { offsets, entries } = entriesAt(source, here);

  const next: Pending[] = cases
    .filter((part) => !here.includes(part))
    .map((part) => ({ node: part.node, unions: spread(part.unions, offsets) }));
  for (const [i, part] of here.entries()) {
    for (const child of visible(part.node.children)) {
      next.push({ node: child, unions: unionsUnder(branchOf(source, child), entries[i]) });
    }
  }
  // An entry with nothing under it in one child is dropped before the next child is joined.
  let alive: Int32Array | null = null;
  const links = new Map<FNode, Int32Array>();
  for (const [child, parts] of byChild(join, node, next)) {
    const rows: Int32Array | null = alive;
    const remaining = rows === null ? parts : parts.map((part) => ({ ...part, unions: gather(part.unions, rows) }));
    const below = joinNode(join, child, remaining, entries[0].length);
    if (!below.includes(-1)) {
      links.set(child, below);
      continue;
    }
    const survivors = linked(offsets, below);
    offsets = survivors.offsets;
    entries = entries.map((list) => gather(list, survivors.entries));
    alive = rows === null ? survivors.entries : gather(rows, survivors.entries);
    for (const [earlier, list] of links) links.set(earlier, gather(list, survivors.entries));
    links.set(child, survivors.links);
  }

  for (const [child, list] of links) attach(join, child, list);
  for (const [i, part] of here.entries()) {
    for (const count of part.node.children.filter(isHiddenNode)) {
      branches.set(keyOf(count), relinked(branchOf(source, count), entries[i]));
    }
  }
  const { starts, renumbered } = withoutEmpty(offsets);
  const unions = new PickedUnions(branchOf(source, here[0].node).unions, { offsets: starts, entries: entries[0] });
  branches.set(keyOf(node), new Branch(unions, null, false));
  return gather(renumbered, numbers);
}

function entriesAt(source: Factorisation, here: readonly Pending[]): Intersection {
  const sides = here.map((part) => ({ unions: branchOf(source, part.node).unions, listed: part.unions }));
  if (sides.length > 1) return intersect(sides);
  const { offsets, entries } = entriesOf(sides[0].unions.offsets, sides[0].listed);
  return { offsets: offsets ?? ascending(entries.length + 1), entries: [entries] };
}

function attach(join: Join, node: FNode, links: Int32Array): void {
  join.branches.set(keyOf(node), new Branch(branchOf(join, node).unions, links, false));
}

/** The pending nodes that fall in the subtree of each child of `parent`. */
function byChild({ target, ranks }: Join, parent: FNode | null, pending: readonly Pending[]): Map<FNode, Pending[]> {
  const children = parent?.children ?? target.roots;
  const groups = new Map<FNode, Pending[]>(children.map((child) => [child, []]));
  for (const part of pending) {
    const rank = ranks.get(nodeOf(target, keyOf(part.node))) as number;
    const child = children.findLast((top) => (ranks.get(top) as number) <= rank);
    if (child === undefined) throw new Error('internal error: the target f-tree breaks the path constraint');
    groups.get(child)?.push(part);
  }
  return groups;
}

/** Each hidden count of the inputs stays under the node that it hung under. */
function countsOf(source: FTree, target: FTree): NewCount[] {
  return source.dependencies.flatMap((set) =>
    set.filter(isHidden).map((attribute) => {
      const parent = parentOf(source, nodeOf(source, attribute));
      return {
        attribute,
        parent: parent && keyOf(nodeOf(target, keyOf(parent))),
        set: set.filter((other) => other !== attribute),
      };
    }),
  );
}

import { Branch, type Factorisation, unionsOf } from '../../factorisation/factorisation.js';
import { ascending, entriesOf, gather } from '../../factorisation/indexes.js';
import { minimise } from '../../factorisation/minimise.js';
import { numberTuples } from '../../factorisation/numbering.js';
import { Tally } from '../../factorisation/tally.js';
import { maximalSets } from '../../ftree/dependencies.js';
import { type AttributeSet, type FNode, hiddenAttribute, leaf } from '../../ftree/ftree.js';
import { type Count, countsOf } from './counts.js';
import type { Determinant } from './determinants.js';
import { type Level, perRow } from './levels.js';
import { subtreeKeys } from './subtree-keys.js';

/** What was found out about a sorted table. The lists have one item for each level. */
export interface Structure {
  /** The columns that the level stands for, which are equal in every row. */
  readonly labels: readonly AttributeSet[];
  readonly levels: readonly Level[];
  readonly determinants: readonly Determinant[];
}

/**
 * The table over the f-tree in which each subtree hangs under the lowest level that it depends on, and so is
 * normalised. `names` are all its columns, and siblings come in the order that they have in `display`.
 */
export function assemble(structure: Structure, names: readonly string[], display: readonly string[]): Factorisation {
  const { labels, levels, determinants } = structure;
  const counts = countsOf(levels, determinants);
  const keys = subtreeKeys(determinants);
  const children = childrenOf(keys, labels, display);
  const setOf = (depth: number): string[] => [...determinants[depth], depth].map((member) => labels[member][0]);
  const dependencies = levels.map((_, depth) => setOf(depth));
  // A child is at a later level than its parent.
  const fansOut: boolean[] = [];
  for (let depth = levels.length - 1; depth >= 0; depth--) {
    fansOut[depth] = levels[depth].branches || (children.get(depth) ?? []).some((child) => fansOut[child]);
  }
  const branches = new Map<string, Branch>();

  // Each entry is known by one row that has it, and that row leads to the unions under it at every later level.
  // Nodes wait their turn in a list, since a path may be deeper than the call stack.
  const waiting: (() => void)[] = [];
  const nodesUnder = (parent: number, rows: Int32Array, keyLength: number): FNode[] =>
    (children.get(parent) ?? []).map((depth) => {
      const below: FNode[] = [];
      waiting.push(() => below.push(...grow(depth, rows, keyLength)));
      return { attributes: labels[depth], children: below };
    });
  /** Makes the branch of one node, and gives its children. */
  const grow = (depth: number, parentRows: Int32Array, parentKey: number): FNode[] => {
    const level = levels[depth];
    const key = keys[depth];
    let links: Int32Array | null = null;
    let rows = parentRows;
    // Where nothing below multiplies the entries, it is quicker to leave the sharing to `minimise`.
    if (key.length < parentKey && fansOut[depth]) {
      const lists = key.map((member) => levels[member].codesAt(parentRows));
      const { numbers, firsts } = numberTuples(lists, parentRows.length);
      links = numbers;
      rows = gather(parentRows, firsts);
    }
    const { dictionary, values, offsets, unionCount } = level.unions;
    const picked = entriesOf(offsets, gather(perRow(ascending(unionCount), level.unionRows), rows));
    const unions = unionsOf(dictionary, gather(values, picked.entries), picked.offsets);
    branches.set(labels[depth][0], new Branch(unions, links, true));

    const count = counts.find((candidate) => candidate.depth === depth);
    if (count === undefined && !children.has(depth)) return [];
    const entryRows = gather(level.entryRows, picked.entries);
    const below = nodesUnder(depth, entryRows, key.length + 1);
    if (count !== undefined) {
      const hidden = hiddenAttribute();
      branches.set(hidden, new Branch(tallyAt(count, levels, entryRows), null, true));
      dependencies.push([...setOf(depth), hidden]);
      below.push(leaf(hidden));
    }
    return below;
  };
  const roots = nodesUnder(NO_PARENT, Int32Array.of(0), 0);
  while (waiting.length > 0) waiting.pop()?.();
  const ftree = { roots, dependencies: maximalSets(dependencies), relations: [names], constants: [] };
  return minimise({ ftree, branches, empty: false });
}

const NO_PARENT = -1;

function childrenOf(
  keys: readonly Determinant[],
  labels: readonly AttributeSet[],
  names: readonly string[],
): Map<number, number[]> {
  const depthOf = new Map(labels.map((label, depth) => [label[0], depth]));
  const children = new Map<number, number[]>();
  for (const depth of names.flatMap((name) => depthOf.get(name) ?? [])) {
    const parent = keys[depth].at(-1) ?? NO_PARENT;
    if (children.get(parent)?.push(depth) === undefined) children.set(parent, [depth]);
  }
  return children;
}

function tallyAt(count: Count, levels: readonly Level[], rows: Int32Array): Tally {
  const products = new Float64Array(rows.length).fill(1);
  for (const depth of count.factors) {
    const factors = perRow(levels[depth].factors as Int32Array, levels[depth].entryRows);
    for (let i = 0; i < rows.length; i++) products[i] *= factors[rows[i]];
  }
  return new Tally(rows.length, products);
}

/** The order in which enumeration turns the nodes of a factorisation, like the wheels of an odometer. */
import { type FNode, isHiddenNode, nodeOf, nodesOf, parentOf, visible } from '../ftree/ftree.js';
import { branchOf } from './factorisation.js';
import type { Rows, SortKey } from './rows.js';

export interface LevelPlan {
  readonly node: FNode;
  /** The position of the parent's level, or -1 for a root. */
  readonly parent: number;
  /** Null where the entries come in their stored order. */
  readonly key: SortKey | null;
}

/** The visible nodes, each after its parent: sort keys first, then so that late columns change most often. */
export function planLevels({ factorisation, columns, order }: Rows): LevelPlan[] {
  const { ftree } = factorisation;
  const levels: LevelPlan[] = [];
  const placed = new Map<FNode | null, number>([[null, -1]]);
  const isSingle = (node: FNode): boolean => {
    const { unions } = branchOf(factorisation, node);
    return unions.unionCount === unions.entryCount;
  };
  // A node with one entry in each union changes only with its parent, so it goes straight after it.
  const placeSingles = (nodes: readonly FNode[]): void => {
    for (const node of visible(nodes)) if (isSingle(node)) place(node, null);
  };
  const place = (node: FNode | null, key: SortKey | null): void => {
    if (node === null || placed.has(node)) return;
    const parent = parentOf(ftree, node);
    place(parent, null);
    if (placed.has(node)) return;
    placed.set(node, levels.length);
    levels.push({ node, parent: placed.get(parent) as number, key: key?.descending || key?.nullsFirst ? key : null });
    placeSingles(node.children);
  };
  placeSingles(ftree.roots);
  for (const key of order) place(nodeOf(ftree, key.attribute), key);
  for (const { attribute } of columns) place(nodeOf(ftree, attribute), null);
  for (const node of nodesOf(ftree)) if (!isHiddenNode(node)) place(node, null);
  return levels;
}

/** The entry that comes at `position` when the union from `start` to `end` is read in the order of `key`. */
export function entryAt(key: SortKey, start: number, end: number, endsInNull: boolean, position: number): number {
  if (!endsInNull) return key.descending ? end - 1 - position : start + position;
  if (position === (key.nullsFirst ? 0 : end - start - 1)) return end - 1;
  const rank = key.nullsFirst ? position - 1 : position;
  return key.descending ? end - 2 - rank : start + rank;
}

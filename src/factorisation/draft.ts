import { type FNode, type FTree, keyOf, nodesOf, parentOf, pathTo } from '../ftree/ftree.js';
import type { Dictionary } from '../values/dictionary.js';
import type { ColumnType } from '../values/value.js';
import { Branch, branchOf, emptied, type Factorisation, type Unions } from './factorisation.js';
import { entriesOf, gather, linksOf, type Picked, startsOf, unionsUnder } from './indexes.js';
import { numberItems } from './numbering.js';
import { integers } from './scratch.js';

/** Entries of other unions, regrouped. Their values are fetched only if someone reads them. */
export class PickedUnions implements Unions {
  readonly type: ColumnType;
  readonly unionCount: number;
  readonly entryCount: number;
  readonly offsets: Int32Array | null;
  readonly #origin: Unions;
  #values: Int32Array | (() => Int32Array);

  constructor(source: Unions, { offsets, entries }: Picked) {
    this.type = source.type;
    this.entryCount = entries.length;
    this.unionCount = offsets === null ? entries.length : offsets.length - 1;
    this.offsets = this.unionCount === this.entryCount ? null : offsets;
    this.#origin = source instanceof PickedUnions ? source.#origin : source;
    this.#values = () => gather(source.values, entries);
  }

  get dictionary(): Dictionary {
    return this.#origin.dictionary;
  }

  get values(): Int32Array {
    if (typeof this.#values === 'function') this.#values = this.#values();
    return this.#values;
  }
}

/** `branch` under a new list of its parent's entries. Pass `complete` if the list leaves none out. */
export function relinked(branch: Branch, entries: Int32Array, complete = false): Branch {
  return new Branch(branch.unions, () => unionsUnder(branch, entries), complete && branch.tight);
}

/** A factorisation that an operator is rewriting. Its methods take nodes of the input's f-tree. */
export class Draft {
  readonly ftree: FTree;
  readonly branches: Map<string, Branch>;
  empty: boolean;

  constructor(input: Factorisation) {
    this.ftree = input.ftree;
    this.branches = new Map(input.branches);
    this.empty = input.empty;
  }

  branch(node: FNode): Branch {
    return branchOf(this, node);
  }

  set(node: FNode, branch: Branch): void {
    this.branches.set(keyOf(node), branch);
  }

  /** Drops the unions that nothing reaches from every node between the root and `node`. */
  tighten(node: FNode | null): void {
    if (node !== null) for (const step of pathTo(this.ftree, node)) this.tightenNode(step);
  }

  /** As `tighten`, but only where many unions must be unreachable. Elsewhere it would cost more than it saves. */
  thin(node: FNode): void {
    for (const step of pathTo(this.ftree, node)) {
      const branch = this.branch(step);
      if (!branch.tight && 2 * linksOf(branch).length <= branch.unions.unionCount) this.tightenNode(step);
    }
  }

  /** Drops the unions of `node` that no entry of its parent links to. */
  tightenNode(node: FNode): void {
    const { unions, tight } = this.branch(node);
    if (tight) return;
    const links = linksOf(this.branch(node));
    const { numbers, firsts } = numberItems(links, unions.unionCount);
    if (firsts.length === unions.unionCount) this.set(node, new Branch(unions, this.branch(node).links, true));
    else if (firsts.length === links.length) this.pick(node, null, entriesOf(unions.offsets, links));
    else this.pick(node, numbers, entriesOf(unions.offsets, gather(links, firsts)));
  }

  /** Gives `node` new unions, none empty and all linked, whose entries keep the subtrees that they had. */
  pick(node: FNode, links: Int32Array | null, picked: Picked, complete = false): void {
    this.#place(node, links, picked, true, complete);
  }

  #place(node: FNode, links: Int32Array | null, picked: Picked, tight: boolean, complete: boolean): void {
    this.set(node, new Branch(new PickedUnions(this.branch(node).unions, picked), links, tight));
    for (const child of node.children) this.set(child, relinked(this.branch(child), picked.entries, complete));
  }

  /**
   * As `pick`, where new unions may be empty: the entries above them go too, and so on up to the root,
   * which must be tight. Pass `tight` false if some new union may not be linked.
   */
  prune(node: FNode, links: Int32Array | null, offsets: Int32Array, entries: Int32Array, tight = true): void {
    if (entries.length === 0) {
      this.empty = true;
      return;
    }
    const { starts, renumbered } = withoutEmpty(offsets);
    const parent = parentOf(this.ftree, node);
    if (starts.length === offsets.length || parent === null) {
      this.#place(node, links, { offsets, entries }, tight, false);
      return;
    }
    const above = this.branch(parent);
    const survivors = linked(startsOf(above.unions), links === null ? renumbered : gather(renumbered, links));
    this.prune(parent, above.links, survivors.offsets, survivors.entries, above.tight);
    this.#place(node, links && survivors.links, { offsets: starts, entries }, tight, false);
  }

  /** The result, over `ftree`. Each of its nodes must have columns here under its key. */
  finish(ftree: FTree = this.ftree): Factorisation {
    if (this.empty) return emptied(this, ftree);
    const nodes = nodesOf(ftree);
    if (nodes.length === this.branches.size) return { ftree, branches: this.branches, empty: false };
    return { ftree, branches: new Map(nodes.map((node) => [keyOf(node), this.branch(node)])), empty: false };
  }
}

/** The offsets of the unions that have entries, and each union's number among those, or -1. */
export function withoutEmpty(offsets: Int32Array): { starts: Int32Array; renumbered: Int32Array } {
  const renumbered = integers(offsets.length - 1);
  const starts = integers(offsets.length);
  let kept = 0;
  for (let union = 0; union < renumbered.length; union++) {
    if (offsets[union] === offsets[union + 1]) {
      renumbered[union] = -1;
    } else {
      renumbered[union] = kept++;
      starts[kept] = offsets[union + 1];
    }
  }
  return { starts: starts.subarray(0, kept + 1), renumbered };
}

/** The entries whose link is not -1, with those links. Unions may become empty. */
export function linked(
  starts: Int32Array,
  below: Int32Array,
): { offsets: Int32Array; entries: Int32Array; links: Int32Array } {
  const offsets = integers(starts.length);
  const entries = integers(below.length);
  const links = integers(below.length);
  let kept = 0;
  for (let union = 1, entry = 0; union < starts.length; union++) {
    for (const end = starts[union]; entry < end; entry++) {
      entries[kept] = entry;
      links[kept] = below[entry];
      kept += 1 + (below[entry] >> 31);
    }
    offsets[union] = kept;
  }
  return { offsets, entries: entries.subarray(0, kept), links: links.subarray(0, kept) };
}

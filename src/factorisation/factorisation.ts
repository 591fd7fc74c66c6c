/**
 * A factorisation is a few typed arrays for each f-tree node. Nothing here is changed once made,
 * so operators reuse the arrays of every node that they do not rewrite.
 *
 *     item            values  Cheese Melon Milk
 *       location      values  Antalya Istanbul | Istanbul | Antalya Istanbul Izmir    offsets 0 2 3 6
 *         dispatcher  values  Volkan | Adnan Yasemin | Adnan       offsets 0 1 3 4    links 0 1 1 0 1 2
 */
import { present } from '../errors/fdb-error.js';
import { type Attribute, type FNode, type FTree, isHiddenNode, keyOf, nodeOf, nodesOf } from '../ftree/ftree.js';
import { type Dictionary, emptyDictionary } from '../values/dictionary.js';
import type { Column, ColumnType } from '../values/value.js';

/**
 * All the unions of one node. `dictionary`, `values` and `offsets` may be getters that load or compute on first
 * use: read only what you need, read it outside loops, and never copy this object by spreading it.
 */
export interface Unions {
  readonly type: ColumnType;
  readonly unionCount: number;
  readonly entryCount: number;
  readonly dictionary: Dictionary;
  /** The entries of all unions, end to end, as codes. They ascend within a union. */
  readonly values: Int32Array;
  /** Where each union starts, then `entryCount`. No union is empty. Null exactly when every union has one entry. */
  readonly offsets: Int32Array | null;
}

type Links = Int32Array | null;

/** A node's unions, and how they hang under its parent. A root hangs under one imaginary entry. */
export class Branch {
  #links: Links | (() => Links);

  constructor(
    readonly unions: Unions,
    links: Links | (() => Links),
    /** True only if every union is linked from some entry of the parent. */
    readonly tight: boolean,
  ) {
    this.#links = links;
  }

  /** For each entry of the parent, the union under it. Null when that is the entry's own position. */
  get links(): Links {
    if (typeof this.#links === 'function') this.#links = this.#links();
    return this.#links;
  }
}

/**
 * A hidden node is an integer leaf with one entry in each union: a positive count.
 * A row occurs as often as the product of the counts that go with it.
 */
export interface Factorisation {
  readonly ftree: FTree;
  /** @internal One for each node, under `keyOf(node)`. */
  readonly branches: ReadonlyMap<Attribute, Branch>;
  /** Tells the empty relation, whose nodes have no unions, from the nullary tuple. */
  readonly empty: boolean;
}

/** A factorisation as it is stored or exported: its visible attributes are exactly its columns' names. */
export interface NamedFactorisation {
  readonly columns: readonly Column[];
  readonly factorisation: Factorisation;
}

/** `offsets` may list unions of one entry each; it is then dropped. */
export function unionsOf(dictionary: Dictionary, values: Int32Array, offsets: Int32Array | null): Unions {
  const entryCount = values.length;
  const unionCount = offsets === null ? entryCount : offsets.length - 1;
  const { type } = dictionary;
  return { type, unionCount, entryCount, dictionary, values, offsets: unionCount === entryCount ? null : offsets };
}

export type Branches = { readonly branches: ReadonlyMap<Attribute, Branch> };

export function branchOf(input: Branches, node: FNode): Branch {
  return present(input.branches.get(keyOf(node)), 'columns for a node');
}

export function unionsAt(input: Factorisation, attribute: Attribute): Unions {
  return branchOf(input, nodeOf(input.ftree, attribute)).unions;
}

/** The empty relation over `ftree`. */
export function emptyFactorisation(ftree: FTree, typeOf: (attribute: Attribute) => ColumnType): Factorisation {
  const branches = new Map<Attribute, Branch>();
  for (const node of nodesOf(ftree)) {
    branches.set(keyOf(node), emptyBranch(isHiddenNode(node) ? 'integer' : typeOf(keyOf(node))));
  }
  return { ftree, branches, empty: true };
}

const emptyBranches = new Map<ColumnType, Branch>();

function emptyBranch(type: ColumnType): Branch {
  const branch =
    emptyBranches.get(type) ?? new Branch(unionsOf(emptyDictionary(type), new Int32Array(0), null), null, true);
  emptyBranches.set(type, branch);
  return branch;
}

/** The empty relation over `ftree`, whose attributes all come from `input`. */
export function emptied(input: Factorisation, ftree: FTree = input.ftree): Factorisation {
  return emptyFactorisation(ftree, (attribute) => unionsAt(input, attribute).type);
}

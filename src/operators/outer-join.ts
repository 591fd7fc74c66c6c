import { Draft } from '../factorisation/draft.js';
import {
  Branch,
  branchOf,
  emptied,
  type Factorisation,
  type Unions,
  unionsOf,
} from '../factorisation/factorisation.js';
import { linksOf } from '../factorisation/indexes.js';
import { Tally, tallyOf } from '../factorisation/tally.js';
import { joinWeights, units } from '../factorisation/weights.js';
import { lowestNode } from '../ftree/dependencies.js';
import {
  type AttributeSet,
  addChildren,
  type FNode,
  type FTree,
  isHiddenNode,
  keyOf,
  nodeOf,
  subtreeNodes,
} from '../ftree/ftree.js';
import type { Computation } from './combinations.js';
import { columnsAtLowest, leafOf } from './extend.js';
import { lookUp } from './lookup.js';
import { normalise } from './normalise.js';
import type { PathForm } from './path-form.js';
import { onOnePath } from './push-down.js';

/** The left side's join attributes, one for each node of the right side's path. */
export interface JoinKeys extends Pick<Computation, 'attributes' | 'onVisit'> {
  readonly nullsMatch: boolean;
}

/**
 * Left outer join. The right side hangs under the lowest join attribute of the left: its join attributes as leaves,
 * and its other subtrees shared. Each of its nodes gains one union that holds NULL, for the rows with no partner.
 * Whether a row has one is decided by the left's join attributes, so they join every dependency set of the right.
 */
export function outerJoin(left: Factorisation, right: PathForm, keys: JoinKeys): Factorisation {
  const lined = onOnePath(left, keys.attributes);
  const { factorisation: other } = right;
  const path = right.path.map((attribute) => nodeOf(other.ftree, attribute));
  const hanging = [other.ftree.roots, ...path.map((node) => node.children)].map((nodes, i) =>
    nodes.filter((node) => node !== path[i]),
  );
  const ftree = joinedTree(lined.ftree, other.ftree, keys.attributes, path, hanging.flat());
  const draft = new Draft(lined);
  if (left.empty) {
    const branches = new Map([...lined.branches, ...other.branches]);
    return normalise(emptied({ ftree, branches, empty: true }));
  }

  const { columns, rows } = columnsAtLowest(draft, keys);
  const found = [new Int32Array(rows).fill(other.empty ? -1 : 0), ...lookUp(right, columns, rows, keys.nullsMatch)];
  const matched = found[path.length];
  for (const [level, node] of path.entries()) {
    const { dictionary, values } = branchOf(other, node).unions;
    draft.set(node, leafOf({ dictionary, codes: follow(matched, found[level + 1], values, dictionary.size) }));
  }
  for (const [level, tops] of hanging.entries()) {
    for (const top of tops) {
      for (const node of subtreeNodes([top])) {
        const branch = branchOf(other, node);
        const padding = branch.unions.unionCount;
        const links =
          node === top
            ? follow(matched, found[level], linksOf(branch), padding)
            : branch.links && append(branch.links, padding);
        draft.set(node, new Branch(padded(node, branch.unions), links, false));
      }
    }
  }
  return normalise(draft.finish(ftree));
}

function joinedTree(
  left: FTree,
  right: FTree,
  keys: AttributeSet,
  path: readonly FNode[],
  hanging: readonly FNode[],
): FTree {
  const leaves = path.map(({ attributes }) => ({ attributes, children: [] }));
  const onPath = new Set(path.flatMap((node) => node.attributes));
  const sets = [
    ...leaves.map((node) => [keyOf(node)]),
    ...right.dependencies.map((set) => set.filter((attribute) => !onPath.has(attribute))),
  ].filter((set) => set.length > 0);
  return {
    roots: addChildren(left, lowestNode(left, keys), [...leaves, ...hanging]).roots,
    dependencies: [...left.dependencies, ...sets.map((set) => [...new Set(keys), ...set])],
    relations: [...left.relations, ...right.relations],
    constants: left.constants,
  };
}

/** `items[entries[row]]` for the rows that have a partner, and `missing` for the rest. */
function follow(matched: Int32Array, entries: Int32Array, items: Int32Array, missing: number): Int32Array {
  const followed = new Int32Array(matched.length);
  for (let row = 0; row < matched.length; row++) followed[row] = matched[row] < 0 ? missing : items[entries[row]];
  return followed;
}

function append(items: Int32Array, item: number): Int32Array {
  const longer = new Int32Array(items.length + 1);
  longer.set(items);
  longer[items.length] = item;
  return longer;
}

function padded(node: FNode, unions: Unions): Unions {
  if (isHiddenNode(node)) {
    const { counts } = tallyOf(unions);
    return new Tally(unions.unionCount + 1, counts && joinWeights(counts, units('integer', 1)));
  }
  const { dictionary, values, offsets } = unions;
  return unionsOf(dictionary, append(values, dictionary.size), offsets && append(offsets, values.length + 1));
}

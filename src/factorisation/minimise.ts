import { maximalSets } from '../ftree/dependencies.js';
import { type FNode, type FTree, isHiddenNode, keyOf, nodesOf, replaceNodes } from '../ftree/ftree.js';
import { dropUnusedValues } from '../values/dictionary.js';
import { Draft } from './draft.js';
import { Branch, emptied, type Factorisation, type Unions, unionsOf } from './factorisation.js';
import { entriesOf, gather, startsOf } from './indexes.js';
import { hashSlots, mix, type Numbering, numberItems } from './numbering.js';
import { tallyOf } from './tally.js';

/**
 * The smallest form over the same f-tree, and the one that is stored: equal subtrees are held once, nothing is
 * unreachable, counts that are all 1 are gone, and unions are numbered in order of first use by their parent.
 */
export function minimise(input: Factorisation): Factorisation {
  const nodes = nodesOf(input.ftree);
  if (input.empty) return emptied(input, withoutCounts(input.ftree, nodes.filter(isHiddenNode)));
  const draft = new Draft(input);
  for (const node of nodes) if (!isHiddenNode(node)) draft.tightenNode(node);

  // Up: equal unions get one number, and each entry the numbers of the unions under it.
  const classes = new Map<FNode, Numbering>();
  const below = new Map<FNode, Int32Array>();
  for (const node of nodes.toReversed()) {
    const { unions, links } = draft.branch(node);
    const children = node.children.filter((child) => (classes.get(child) as Numbering).firsts.length > 1);
    const numbering = numberUnions(
      unions,
      children.map((child) => below.get(child) as Int32Array),
    );
    classes.set(node, numbering);
    below.set(node, links === null ? numbering.numbers : gather(numbering.numbers, links));
  }

  // Down: one union of each class is kept.
  const keep = (node: FNode, parentEntries: Int32Array | null): void => {
    const { unions } = draft.branch(node);
    const { firsts: members } = classes.get(node) as Numbering;
    const wanted = below.get(node) as Int32Array;
    const used = parentEntries === null ? wanted : gather(wanted, parentEntries);
    const { numbers, firsts } = numberItems(used, members.length);
    const { offsets, entries } = entriesOf(unions.offsets, gather(members, gather(used, firsts)));
    const { dictionary, codes } = dropUnusedValues({
      dictionary: unions.dictionary,
      codes: gather(unions.values, entries),
    });
    draft.set(
      node,
      new Branch(unionsOf(dictionary, codes, offsets), firsts.length < used.length ? numbers : null, true),
    );
    for (const child of node.children) keep(child, entries);
  };
  for (const root of input.ftree.roots) keep(root, null);

  const isOne = ({ unions }: Branch): boolean => unions.unionCount === 1 && Number(tallyOf(unions).counts?.[0]) === 1;
  const ones = nodes.filter((node) => isHiddenNode(node) && isOne(draft.branch(node)));
  return draft.finish(withoutCounts(input.ftree, ones));
}

/** The f-tree without these hidden nodes. What they depended on still forms a dependency set. */
export function withoutCounts(tree: FTree, counts: readonly FNode[]): FTree {
  if (counts.length === 0) return tree;
  const gone = new Set(counts.map(keyOf));
  return {
    ...replaceNodes(tree, new Map(counts.map((node) => [node, []]))),
    dependencies: maximalSets(tree.dependencies.map((set) => set.filter((attribute) => !gone.has(attribute)))),
  };
}

/** Unions get one number if their entries agree in value and in each of `children`. */
export function numberUnions(unions: Unions, children: readonly Int32Array[]): Numbering {
  const { values, unionCount } = unions;
  if (unions.offsets === null && children.length === 0) return numberItems(values, unions.dictionary.size + 1);
  const numbers = new Int32Array(unionCount);
  const firsts = new Int32Array(unionCount);
  if (unionCount === 1) return { numbers, firsts };
  const starts = startsOf(unions);
  const columns = [values, ...children];
  const hashes = new Int32Array(unionCount);
  for (const column of columns) hashRuns(column, starts, hashes);
  const slots = hashSlots(unionCount);
  const mask = slots.length - 1;
  let count = 0;
  for (let union = 0; union < unionCount; union++) {
    let slot = hashes[union] & mask;
    let held = slots[slot] - 1;
    while (held >= 0 && (hashes[held] !== hashes[union] || !equalRuns(columns, starts, held, union))) {
      slot = (slot + 1) & mask;
      held = slots[slot] - 1;
    }
    if (held >= 0) {
      numbers[union] = numbers[held];
    } else {
      slots[slot] = union + 1;
      firsts[count] = union;
      numbers[union] = count++;
    }
  }
  return { numbers, firsts: firsts.subarray(0, count) };
}

function hashRuns(column: Int32Array, starts: Int32Array, hashes: Int32Array): void {
  for (let union = 0, entry = 0; union < hashes.length; union++) {
    let hash = hashes[union];
    for (const end = starts[union + 1]; entry < end; entry++) hash = mix((hash + 0x7f4a7c15) | 0, column[entry]);
    hashes[union] = hash;
  }
}

function equalRuns(columns: readonly Int32Array[], starts: Int32Array, a: number, b: number): boolean {
  const length = starts[a + 1] - starts[a];
  if (length !== starts[b + 1] - starts[b]) return false;
  for (const column of columns) {
    for (let i = starts[a], j = starts[b], end = i + length; i < end; i++, j++)
      if (column[i] !== column[j]) return false;
  }
  return true;
}

import { breaksPathConstraint } from '../ftree/dependencies.js';
import { type FNode, type FTree, hasAttribute, isHidden, isHiddenNode, keyOf, nodesOf } from '../ftree/ftree.js';
import { type Dictionary, valueAt } from '../values/dictionary.js';
import { compareValues } from '../values/value.js';
import type { Branch, Factorisation, Unions } from './factorisation.js';
import { linksOf, startsOf } from './indexes.js';

/** What is wrong with a factorisation, or null. It trusts no length and no index, so it may be run on any input. */
export function brokenInvariant(input: Factorisation): string | null {
  const check = (nodes: readonly FNode[], parentEntries: number): string | null => {
    for (const node of nodes) {
      const branch = input.branches.get(keyOf(node));
      if (branch === undefined) return `${labelOf(node)} has no columns`;
      const problem =
        brokenUnions(branch.unions) ?? brokenLinks(branch, parentEntries) ?? brokenCount(node, branch.unions);
      if (problem !== null) return `${labelOf(node)} ${problem}`;
      if (input.empty && branch.unions.unionCount > 0) return `${labelOf(node)} has unions in an empty relation`;
      const below = check(node.children, branch.unions.entryCount);
      if (below !== null) return below;
    }
    return null;
  };
  return brokenTree(input.ftree) ?? check(input.ftree.roots, input.empty ? 0 : 1);
}

function labelOf(node: FNode): string {
  return isHiddenNode(node) ? 'a duplicate count' : `node "${keyOf(node)}"`;
}

function brokenTree(tree: FTree): string | null {
  const nodes = nodesOf(tree);
  if (nodes.some((node) => node.attributes.length === 0)) return 'a node has no attribute';
  const attributes = nodes.flatMap((node) => node.attributes);
  if (new Set(attributes).size < attributes.length) return 'an attribute occurs twice in the f-tree';
  if (nodes.some((node) => node.attributes.some(isHidden) && node.attributes.length + node.children.length > 1)) {
    return 'a duplicate count is not a leaf of its own';
  }
  const mentioned = [...tree.dependencies.flat(), ...tree.relations.flat(), ...tree.constants];
  if (!mentioned.every((attribute) => hasAttribute(tree, attribute))) return 'a set names an unknown attribute';
  const pair = breaksPathConstraint(tree);
  return pair && `"${pair[0]}" and "${pair[1]}" break the path constraint`;
}

function brokenUnions(unions: Unions): string | null {
  const { dictionary, values, offsets, unionCount, entryCount } = unions;
  if (dictionary.type !== unions.type) return 'has a dictionary of another type';
  if (values.length !== entryCount) return 'has the wrong number of values';
  if ((offsets === null) !== (unionCount === entryCount)) return 'has offsets that do not match its unions';
  const starts = startsOf(unions);
  if (starts.length !== unionCount + 1 || starts[0] !== 0 || starts[unionCount] !== entryCount) {
    return 'has offsets that do not span its values';
  }
  for (let union = 0; union < unionCount; union++) {
    const end = starts[union + 1];
    if (end <= starts[union] || end > entryCount) return 'has an empty union';
    let previous = -1;
    for (let entry = starts[union]; entry < end; entry++) {
      if (values[entry] <= previous) return 'has a union whose values do not ascend';
      previous = values[entry];
    }
    if (previous > dictionary.size) return 'has a code that is not in its dictionary';
  }
  return ascends(dictionary) ? null : 'has a dictionary that does not ascend';
}

function ascends(dictionary: Dictionary): boolean {
  let previous = valueAt(dictionary, 0);
  for (let code = 1; code < dictionary.size; code++) {
    const value = valueAt(dictionary, code);
    if (compareValues(previous, value) >= 0) return false;
    previous = value;
  }
  return true;
}

function brokenLinks(branch: Branch, parentEntries: number): string | null {
  const links = linksOf(branch);
  if (links.length !== parentEntries) return 'has not one link for each entry of its parent';
  const linked = new Uint8Array(branch.unions.unionCount);
  for (let entry = 0; entry < links.length; entry++) {
    if (links[entry] < 0 || links[entry] >= linked.length) return 'has a link to no union';
    linked[links[entry]] = 1;
  }
  return branch.tight && linked.includes(0) ? 'has a union that nothing links to' : null;
}

function brokenCount(node: FNode, unions: Unions): string | null {
  if (!isHiddenNode(node) || unions.entryCount === 0) return null;
  const { dictionary, values, offsets, type } = unions;
  if (type !== 'integer' || offsets !== null || values.includes(dictionary.size)) return 'is not one integer';
  return compareValues(valueAt(dictionary, 0), 1) < 0 ? 'is not positive' : null;
}

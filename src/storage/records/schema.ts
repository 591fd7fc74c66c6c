/**
 * Columns and an f-tree as plain data, for the catalogue and for exports:
 *
 *     columns        [[name, type], ...]
 *     nodes          [[parent, attributes], ...], each before its children. `parent` is a node's position, or null
 *     dependencies   [attributes, ...]
 *     relations      [attributes, ...]
 *     constants      attributes
 *
 * An attribute is a column's position. Hidden counts take the numbers after the last column.
 */
import { FdbError, present } from '../../errors/fdb-error.js';
import { LIMITS } from '../../errors/limits.js';
import {
  type Attribute,
  type AttributeSet,
  type FNode,
  type FTree,
  hiddenAttribute,
  isHidden,
  isHiddenNode,
  nodesOf,
} from '../../ftree/ftree.js';
import { nameKey } from '../../values/names.js';
import { type Column, TYPES } from '../../values/value.js';
import { asCount, asList, asMap, asOneOf, asText, demand } from './malformed.js';

export interface Schema {
  readonly columns: readonly Column[];
  readonly ftree: FTree;
}

/** For each of `nodesOf(ftree)`, the position of its parent, or -1. */
export function parentPositions(ftree: FTree): number[] {
  const parents = new Map<FNode, number>();
  return nodesOf(ftree).map((node, position) => {
    for (const child of node.children) parents.set(child, position);
    return parents.get(node) ?? -1;
  });
}

export function encodeSchema({ columns, ftree }: Schema, encodeName = (name: string): unknown => name): object {
  checkColumnCount(columns.length);
  const nodes = nodesOf(ftree);
  const names = [...columns.map(({ name }) => name), ...nodes.filter(isHiddenNode).flatMap((node) => node.attributes)];
  const numbers = new Map(names.map((name, number) => [name, number]));
  const numbered = (set: AttributeSet): number[] => set.map((name) => present(numbers.get(name), `column "${name}"`));
  return {
    columns: columns.map(({ name, type }) => [encodeName(name), type]),
    nodes: parentPositions(ftree).map((parent, at) => [parent < 0 ? null : parent, numbered(nodes[at].attributes)]),
    dependencies: ftree.dependencies.map(numbered),
    relations: ftree.relations.map(numbered),
    constants: numbered(ftree.constants),
  };
}

/** Hidden counts get new names each time. */
export function decodeSchema(document: unknown, decodeName = asText): Schema {
  const schema = asMap(document, 'the schema');
  const columns = decodeColumns(asList(schema.columns, 'the columns'), decodeName);
  const nodes = asList(schema.nodes, 'the f-tree').map((node) => asList(node, 'a node', 2));
  const attributeCount = nodes.reduce((count, [, set]) => count + asList(set, 'a node').length, 0);
  demand(attributeCount >= columns.length, 'a column is in no node');
  demand(attributeCount - columns.length <= nodes.length, 'an attribute is in two nodes');
  const names = Array.from({ length: attributeCount }, (_, number) => columns[number]?.name ?? hiddenAttribute());
  const named = (set: unknown): Attribute[] =>
    asList(set, 'a set of attributes').map((number) => names[asCount(number, attributeCount - 1, 'an attribute')]);
  const ftree = {
    roots: decodeNodes(nodes.map(([parent, set]) => [parent, named(set)])),
    dependencies: asList(schema.dependencies, 'the dependencies').map(named),
    relations: asList(schema.relations, 'the relations').map(named),
    constants: named(schema.constants),
  };
  checkNodes({ columns, ftree });
  return { columns, ftree };
}

function decodeColumns(listed: readonly unknown[], decodeName: typeof asText): Column[] {
  checkColumnCount(listed.length);
  const columns = listed.map((column) => {
    const [name, type] = asList(column, 'a column', 2);
    return { name: decodeName(name, 'the name of a column'), type: asOneOf(type, TYPES, 'the type of a column') };
  });
  demand(!columns.some(({ name }) => isHidden(name)), 'the name of a column starts with a zero byte');
  demand(new Set(columns.map(({ name }) => nameKey(name))).size === columns.length, 'two columns have one name');
  return columns;
}

function checkColumnCount(count: number): void {
  if (count <= LIMITS.columns) return;
  throw new FdbError(
    'LIMIT_EXCEEDED',
    `The factorisation has ${count} columns, past the limit of ${LIMITS.columns}. Keep fewer columns in it.`,
  );
}

function decodeNodes(nodes: readonly (readonly [unknown, AttributeSet])[]): FNode[] {
  const roots: FNode[] = [];
  const path: { position: number; children: FNode[] }[] = [];
  for (const [position, [parent, attributes]] of nodes.entries()) {
    while (path.length > 0 && path[path.length - 1].position !== parent) path.pop();
    demand(parent === null || path.length > 0, 'the nodes are out of order');
    demand(path.length < LIMITS.ftreeDepth, `the f-tree is deeper than the limit of ${LIMITS.ftreeDepth} nodes`);
    const children: FNode[] = [];
    (path.at(-1)?.children ?? roots).push({ attributes, children });
    path.push({ position, children });
  }
  return roots;
}

function checkNodes({ columns, ftree }: Schema): void {
  const types = new Map(columns.map(({ name, type }) => [name, type]));
  const seen = new Set<Attribute>();
  for (const { attributes, children } of nodesOf(ftree)) {
    demand(attributes.length > 0, 'a node has no attribute');
    if (attributes.some(isHidden)) demand(attributes.length === 1 && children.length === 0, 'a count is not a leaf');
    for (const attribute of attributes) {
      demand(!seen.has(attribute), 'an attribute is in two nodes');
      demand(types.get(attribute) === types.get(attributes[0]), 'the columns of a node differ in type');
      seen.add(attribute);
    }
  }
}

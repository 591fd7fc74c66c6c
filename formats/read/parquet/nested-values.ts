import { isUtf8 } from 'node:buffer';
import type { DecodedArray, SchemaTree } from 'hyparquet';
import { assembleLists, assembleNested } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { isListLike, isMapLike } from 'hyparquet/src/schema.js';
import { bufferOf, hex, leafType, type Physical } from './leaf-type.js';
import type { Page } from './pages.js';

type Writer = (value: unknown) => string;

/** The path from the root of the schema to each leaf under the end of `path`, in the order of the file. */
export function leafPaths(path: SchemaTree[]): SchemaTree[][] {
  const { children } = path[path.length - 1];
  return children.length === 0 ? [path] : children.flatMap((child) => leafPaths([...path, child]));
}

/** The values of a list, map or struct column in one row group, as JSON text. */
export function nestedValues(
  root: SchemaTree,
  column: SchemaTree,
  pagesOfLeaf: (leaf: number) => Iterable<Page>,
): (string | null)[] {
  const leaves = new Map<string, DecodedArray>();
  for (const [leaf, path] of leafPaths([root, column]).entries()) {
    let assembled: unknown[] = [];
    for (const { definitionLevels, repetitionLevels, values } of pagesOfLeaf(leaf)) {
      const added = assembleLists(assembled, definitionLevels, repetitionLevels, values, path);
      if (added !== assembled) assembled = assembled.concat(Array.from(added as ArrayLike<unknown>));
    }
    leaves.set(path[path.length - 1].path.join('.'), assembled);
  }
  assembleNested(leaves, withMapsAsStructs(column), DEFAULT_PARSERS);
  const write = writerOf(column);
  return Array.from(leaves.get(column.element.name) as ArrayLike<unknown>, (value) =>
    value == null ? null : write(value),
  );
}

/** hyparquet would make a map's keys into property names, which loses their bytes and their order. */
function withMapsAsStructs(node: SchemaTree): SchemaTree {
  const element = isMap(node) ? { ...node.element, converted_type: undefined } : node.element;
  return { ...node, element, children: node.children.map(withMapsAsStructs) };
}

function isMap(node: SchemaTree): boolean {
  return node.children.length > 0 && isMapLike(node);
}

function writerOf(node: SchemaTree): Writer {
  const write = itemWriter(node);
  return orNull(node.element.repetition_type === 'REPEATED' ? listOf(orNull(write)) : write);
}

function itemWriter(node: SchemaTree): Writer {
  if (node.children.length === 0) return leafWriter(node);
  const [first] = node.children;
  if (isListLike(node)) return first.children.length === 1 ? listOf(writerOf(first.children[0])) : writerOf(first);
  const field = (value: unknown, { element }: SchemaTree): unknown => (value as Record<string, unknown>)[element.name];
  if (isMap(node)) {
    const [writeKey, writeValue] = first.children.map(writerOf);
    const writeEntry = (entry: unknown): string => {
      const key = writeKey(field(entry, first.children[0]));
      return `${key.startsWith('"') ? key : JSON.stringify(key)}:${writeValue(field(entry, first.children[1]))}`;
    };
    return (value) => `{${(field(value, first) as unknown[]).map(writeEntry).join(',')}}`;
  }
  const members = node.children.map((child) => {
    const write = writerOf(child);
    return (value: unknown) => `${JSON.stringify(child.element.name)}:${write(field(value, child))}`;
  });
  return (value) => `{${members.map((member) => member(value)).join(',')}}`;
}

function leafWriter({ element }: SchemaTree): Writer {
  const { type, text = (bytes: Physical) => (isUtf8(bufferOf(bytes)) ? bufferOf(bytes).toString() : hex(bytes)) } =
    leafType(element);
  return (value) => {
    const spelt = text(value as Physical);
    return type === 'boolean' || type === 'integer' || (type === 'real' && /\d/.test(spelt))
      ? spelt
      : JSON.stringify(spelt);
  };
}

function listOf(write: Writer): Writer {
  return (items) => `[${(items as unknown[]).map(write).join(',')}]`;
}

function orNull(write: Writer): Writer {
  return (value) => (value == null ? 'null' : write(value));
}

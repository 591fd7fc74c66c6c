import { FdbError } from '../errors/fdb-error.js';
import { suggestion } from '../errors/nearest-name.js';
import { nameKey } from '../values/names.js';
import type { FNode } from './ftree.js';
import { parseFTree } from './text.js';

/** Reads an f-tree that a user asks for. It must have each column once, in any case; the result has their spelling. */
export function resolveFTree(text: string, columns: readonly string[]): readonly FNode[] {
  const spelling = new Map(columns.map((name) => [nameKey(name), name]));
  const unused = new Set(columns);
  const resolveName = (written: string): string => {
    const name = spelling.get(nameKey(written));
    if (name === undefined) {
      const remedy = suggestion(written, columns) || ` The columns are ${columns.join(', ')}.`;
      throw new FdbError('BAD_FTREE', `The f-tree names "${written}", which is not a column.${remedy}`);
    }
    if (!unused.delete(name))
      throw new FdbError('BAD_FTREE', `The f-tree names "${name}" twice. Name each column once.`);
    return name;
  };
  const resolve = (node: FNode): FNode => ({
    attributes: node.attributes.map(resolveName),
    children: node.children.map(resolve),
  });
  const roots = parseFTree(text).map(resolve);
  if (unused.size > 0) {
    const missing = [...unused].map((name) => `"${name}"`).join(', ');
    throw new FdbError('BAD_FTREE', `The f-tree leaves out ${missing}. Name each column once.`);
  }
  return roots;
}

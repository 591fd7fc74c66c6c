/** F-trees as text: `item(oid,location(dispatcher))`, with equal attributes as `a=b` and odd names in double quotes. */
import { FdbError } from '../errors/fdb-error.js';
import { LIMITS } from '../errors/limits.js';
import { type FNode, type FTree, isHidden, visible } from './ftree.js';

const PLAIN_NAME = /^[\p{L}_][\p{L}\p{N}_.]*$/u;

export function formatName(attribute: string): string {
  return PLAIN_NAME.test(attribute) ? attribute : `"${attribute.replaceAll('"', '""')}"`;
}

/** Hidden nodes are left out. */
export function formatFTree(tree: Pick<FTree, 'roots'>): string {
  const format = (nodes: readonly FNode[]): string =>
    visible(nodes)
      .map((node) => {
        const children = format(node.children);
        return node.attributes.map(formatName).join('=') + (children === '' ? '' : `(${children})`);
      })
      .join(',');
  return format(tree.roots);
}

/** The trees of the forest that `text` describes. */
export function parseFTree(text: string): readonly FNode[] {
  let at = 0;
  const fail = (expected: string): never => {
    const found = at < text.length ? `"${text.slice(at, at + 20)}"` : 'the end';
    throw new FdbError(
      'BAD_FTREE',
      `In the f-tree, expected ${expected} at character ${at + 1}, but found ${found}. ` +
        'Write it as in item(oid,location(dispatcher)), with odd names in double quotes.',
    );
  };
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const taken = pattern.exec(text)?.[0] ?? '';
    at += taken.length;
    return taken;
  };
  const skip = (mark: string): boolean => {
    take(/\s*/y);
    if (text[at] !== mark) return false;
    at++;
    return true;
  };
  const quoted = (): string => {
    for (let name = ''; ; name += '"') {
      name += take(/[^"]*/y);
      if (at++ === text.length) fail('a closing double quote');
      if (text[at] !== '"') return name;
      at++;
    }
  };
  const name = (): string => {
    const attribute = skip('"') ? quoted() : take(/[^\s(),="]*/y) || fail('a name');
    return isHidden(attribute) ? fail('a name that does not start with NUL') : attribute;
  };
  const forest = (depth: number): FNode[] => {
    if (depth > LIMITS.ftreeDepth) {
      throw new FdbError(
        'LIMIT_EXCEEDED',
        `The f-tree is deeper than the limit of ${LIMITS.ftreeDepth} nodes. Use fewer.`,
      );
    }
    const nodes: FNode[] = [];
    do {
      const attributes = [name()];
      while (skip('=')) attributes.push(name());
      const children = skip('(') ? forest(depth + 1) : [];
      if (children.length > 0 && !skip(')')) fail('"," or ")"');
      nodes.push({ attributes, children });
    } while (skip(','));
    return nodes;
  };
  const roots = text.trim() === '' ? [] : forest(1);
  take(/\s*/y);
  return at < text.length ? fail('"," or the end') : roots;
}

import type { Factorisation } from '../factorisation/factorisation.js';
import { type Attribute, nodesOf, visible } from '../ftree/ftree.js';
import { withCopy } from './extend.js';
import { relabel } from './rename.js';

/** Splits each node whose attributes fall in several classes. The first class keeps the node; the others become leaves. */
export function separateAttributes(input: Factorisation, classOf: (attribute: Attribute) => unknown): Factorisation {
  const copies: { source: Attribute; attributes: Attribute[] }[] = [];
  for (const node of visible(nodesOf(input.ftree))) {
    const classes = new Map<unknown, Attribute[]>();
    for (const attribute of node.attributes) {
      classes.set(classOf(attribute), [...(classes.get(classOf(attribute)) ?? []), attribute]);
    }
    for (const attributes of [...classes.values()].slice(1)) copies.push({ source: node.attributes[0], attributes });
  }
  if (copies.length === 0) return input;
  const moved = new Set(copies.flatMap(({ attributes }) => attributes));
  let current = relabel(input, (attribute) => (moved.has(attribute) ? [] : [attribute]));
  for (const { source, attributes } of copies) current = withCopy(current, attributes[0], source);
  const names = new Map(copies.map(({ attributes }) => [attributes[0], attributes]));
  return relabel(current, (attribute) => names.get(attribute) ?? [attribute]);
}

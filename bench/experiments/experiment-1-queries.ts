/** The random queries of the paper's Experiments 1 and 2 (section 5), which need a schema but no data. */
import { type Equality, type FTree, nodesOf, pathTree } from '../../src/ftree/ftree.js';
import { productTree } from '../../src/ftree/select.js';
import { below, type Random } from '../measure/random.js';

export function oneTo(last: number): number[] {
  return Array.from({ length: last }, (_, i) => i + 1);
}

/** The product of `relations` flat relations, over which `attributes` attributes are spread evenly. */
export function flatSchema(relations: number, attributes: number): FTree {
  const names = Array.from({ length: attributes }, (_, i) => `a${i}`);
  const schemas = Array.from({ length: relations }, (_, r) => names.filter((_, i) => i % relations === r));
  return productTree(...schemas.map(pathTree));
}

/** Equalities between random attributes, none of them implied by the f-tree and those before it. */
export function randomEqualities(tree: FTree, count: number, random: Random): Equality[] {
  const classOf = new Map(nodesOf(tree).flatMap((node, i) => node.attributes.map((name) => [name, i] as const)));
  const names = [...classOf.keys()];
  const equalities: Equality[] = [];
  while (equalities.length < Math.min(count, nodesOf(tree).length - 1)) {
    const [a, b] = [names[below(random, names.length)], names[below(random, names.length)]];
    const [kept = 0, merged] = [classOf.get(a), classOf.get(b)];
    if (kept === merged) continue;
    for (const name of names) if (classOf.get(name) === merged) classOf.set(name, kept);
    equalities.push([a, b]);
  }
  return equalities;
}

/** F-trees for the optimiser's tests, and brute force to compare its searches with. */
import { treeCost } from '../../src/ftree/cost.js';
import { nodeOf, nodesOf, parentOf, pathTree, visible } from '../../src/ftree/ftree.js';
import { normaliseTree, swapTree } from '../../src/ftree/restructure.js';
import { productTree } from '../../src/ftree/select.js';
import { parseFTree } from '../../src/ftree/text.js';

/** `treeOf('a(b,c)', 'a b', 'a c')`: each further argument is a relation. */
export function treeOf(text, ...schemas) {
  const sets = schemas.map((schema) => schema.split(' '));
  return { roots: parseFTree(text), dependencies: sets, relations: sets, constants: [] };
}

export function tablesOf(...schemas) {
  return productTree(...schemas.map((schema) => pathTree(schema.split(' '))));
}

/** Text that does not depend on the order of children or of equal attributes. */
export function canonical({ roots }) {
  const write = (nodes) =>
    visible(nodes)
      .map(
        (node) =>
          node.attributes.toSorted().join('=') + (visible(node.children).length ? `(${write(node.children)})` : ''),
      )
      .sort()
      .join();
  return write(roots);
}

/** A normalised f-tree over `size` attributes with random relations, shuffled by some swaps. */
export function randomTree(rng, size) {
  const names = Array.from({ length: size }, (_, i) => `a${i}`);
  const sets = Array.from({ length: 2 + rng.below(3) }, () => rng.shuffle(names).slice(0, 2 + rng.below(2)));
  for (const name of names) if (!sets.flat().includes(name)) sets.push([name]);
  let tree = normaliseTree({ ...pathTree(rng.shuffle(names)), dependencies: sets, relations: sets });
  for (let i = 0; i < 3; i++) {
    const node = rng.pick(nodesOf(tree));
    if (parentOf(tree, node)) tree = swapTree(tree, node.attributes[0]);
  }
  return tree;
}

/** The classes of equal attributes that the result must have. */
export function classesAfter(tree, equalities) {
  let classes = nodesOf(tree).map((node) => node.attributes);
  for (const pair of equalities) {
    const meets = (names) => names.some((name) => pair.includes(name));
    classes = [...classes.filter((names) => !meets(names)), classes.filter(meets).flat()];
  }
  return classes;
}

export function enforces(result, tree, equalities) {
  const equal = equalities.every(([a, b]) => nodeOf(result, a) === nodeOf(result, b));
  return equal && nodesOf(result).length === classesAfter(tree, equalities).length;
}

function permutations(items) {
  if (items.length < 2) return [items];
  return items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
}

/** Every normalised f-tree of a query: each is some path of its classes, normalised. */
export function allFTrees(tree, equalities) {
  const trees = permutations(classesAfter(tree, equalities)).map((order) =>
    normaliseTree({ ...tree, roots: order.reduceRight((children, attributes) => [{ attributes, children }], []) }),
  );
  return [...new Map(trees.map((one) => [canonical(one), one])).values()];
}

export function leastCost(trees) {
  return Math.min(...trees.map(treeCost));
}

/** `count` tables, where table `i` joins table `parent(i)`, on a column of its own or on that table's key. */
export function joinOf(count, parent, ownColumn = true) {
  const schemas = Array.from({ length: count }, (_, i) => [`key${i}`, `value${i}`]);
  const equalities = [];
  for (let i = 1; i < count; i++) {
    if (ownColumn) schemas[parent(i)].push(`to${i}`);
    equalities.push([ownColumn ? `to${i}` : `key${parent(i)}`, `key${i}`]);
  }
  return { tree: productTree(...schemas.map(pathTree)), equalities, schemas };
}

import { describe, expect, test } from 'vitest';
import { randomEqualities } from '../../bench/experiments/experiment-1-queries.js';
import { addLeaf } from '../../src/ftree/attributes.js';
import { treeCost } from '../../src/ftree/cost.js';
import { breaksPathConstraint, dependentAncestors } from '../../src/ftree/dependencies.js';
import { EMPTY_TREE, hiddenAttribute, nodesOf, pathTree } from '../../src/ftree/ftree.js';
import { isNormalised } from '../../src/ftree/restructure.js';
import { constantTree, productTree } from '../../src/ftree/select.js';
import { searchFTree } from '../../src/optimiser/ftree-search.js';
import { combineStatistics, guessStatistics } from '../../src/optimiser/statistics.js';
import { random } from '../support/model.js';
import { long } from '../support/scratch.js';
import { allFTrees, canonical, enforces, joinOf, leastCost, randomTree, tablesOf } from './cases.js';

function expectValid(result, tree, equalities) {
  expect(enforces(result, tree, equalities)).toBe(true);
  expect(breaksPathConstraint(result)).toBeNull();
  expect(isNormalised(result)).toBe(true);
}

describe.each(['estimate', 'bound'])('by %s', (cost) => {
  test('Q1 has s = 2, and Q2 has s = 1 over T3', () => {
    const q1 = tablesOf('oid o.item', 's.location s.item', 'dispatcher d.location');
    const joins = [
      ['o.item', 's.item'],
      ['s.location', 'd.location'],
    ];
    expect(treeCost(searchFTree(q1, joins, { cost }))).toBe(2);
    const t3 = searchFTree(tablesOf('item p', 'location s'), [['p', 's']], { cost });
    expect(canonical(t3)).toBe('p=s(item,location)');
    expect(treeCost(t3)).toBe(1);
  });

  test('keeps the order of an input that needs no other, and drops hidden nodes', () => {
    const counted = addLeaf(pathTree(['k', 'z', 'a']), hiddenAttribute(), ['k', 'z', 'a']);
    const found = searchFTree(productTree(counted, pathTree(['l', 'y', 'b'])), [['k', 'l']], { cost });
    expect(canonical(found)).toBe('k=l(y(b),z(a))');
    expect(searchFTree(EMPTY_TREE, [], { cost }).roots).toEqual([]);
  });

  test('joins tables of 1,000 columns', () => {
    const wide = (prefix) => pathTree(Array.from({ length: 1000 }, (_, i) => `${prefix}${i}`));
    const tree = productTree(wide('a'), wide('b'));
    const found = searchFTree(tree, [['a900', 'b500']], { cost, optimiser: 'exhaustive' });
    expectValid(found, tree, [['a900', 'b500']]);
    expect(treeCost(found)).toBe(1);
  });

  test('a dense graph of 40 classes ends within the budget', () => {
    const rng = random(3);
    const tree = tablesOf(...Array.from({ length: 80 }, (_, i) => `a${i} b${i}`));
    const equalities = randomEqualities(tree, 120, rng);
    expectValid(searchFTree(tree, equalities, { cost }), tree, equalities);
  });
});

test('the least s(T) equals brute force', () => {
  for (let seed = 0; seed < (long ? 2000 : 50); seed++) {
    const rng = random(seed);
    const plain = seed % 2 ? randomTree(rng, 7) : tablesOf('a b', 'c d', 'e f', 'g h i');
    const tree = seed % 5 ? plain : constantTree(plain, rng.pick(nodesOf(plain)).attributes[0]);
    const equalities = randomEqualities(tree, nodesOf(tree).length - 5, rng);
    const found = searchFTree(tree, equalities, { cost: 'bound' });
    expectValid(found, tree, equalities);
    expect(treeCost(found), `seed ${seed}`).toBe(leastCost(allFTrees(tree, equalities)));
    expectValid(searchFTree(tree, equalities, { optimiser: 'exhaustive', wanted: ['a', 'a1'] }), tree, equalities);
  }
});

test('a chain has s(T) logarithmic in its length', () => {
  const costs = [4, 16, 64].map((count) => {
    const { tree, equalities } = joinOf(count, (i) => i - 1);
    return treeCost(searchFTree(tree, equalities, { cost: 'bound' }));
  });
  expect(costs[0]).toBe(2);
  expect(costs[1]).toBeLessThanOrEqual(4);
  expect(costs[2]).toBeLessThanOrEqual(6);
});

test.each([
  ['chain', joinOf(64, (i) => i - 1)],
  ['star on one key', joinOf(64, () => 0, false)],
  ['star on 63 keys', joinOf(64, () => 0)],
  ['random tree', joinOf(64, random(5).below)],
])('a %s of 64 tables stays linear: each node with its key lies within one table', (_, join) => {
  const statistics = combineStatistics(...join.schemas.map((schema) => guessStatistics(schema, 10)));
  const found = searchFTree(join.tree, join.equalities, { statistics });
  expectValid(found, join.tree, join.equalities);
  for (const node of nodesOf(found)) {
    const bag = [node, ...dependentAncestors(found, node)];
    const holds = (schema) => bag.every(({ attributes }) => attributes.some((name) => schema.includes(name)));
    expect(join.schemas.some(holds)).toBe(true);
  }
});

test('an unknown attribute is refused by name', () => {
  expect(() => searchFTree(tablesOf('item oid'), [['item', 'iod']])).toThrow(/no attribute "iod"/);
});

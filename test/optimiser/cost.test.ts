import { expect, test } from 'vitest';
import { solve } from 'yalps';
import { addLeaf } from '../../src/ftree/attributes.js';
import { treeCost } from '../../src/ftree/cost.js';
import { edgeCover } from '../../src/ftree/edge-cover.js';
import { EMPTY_TREE, hiddenAttribute, pathTree } from '../../src/ftree/ftree.js';
import { constantTree } from '../../src/ftree/select.js';
import { random } from '../support/model.js';
import { treeOf } from './cases.js';

const Q1 = ['oid item', 'location item', 'dispatcher location'];
const Q2 = ['supplier item', 'supplier location'];

test.each([
  ['T1', treeOf('item(oid,location(dispatcher))', ...Q1), 2],
  ['T2', treeOf('location(item(oid),dispatcher)', ...Q1), 2],
  ['T3', treeOf('supplier(item,location)', ...Q2), 1],
  ['T4', treeOf('item(supplier(location))', ...Q2), 2],
  ['T5', treeOf('item(oid,location(dispatcher),supplier(l))', ...Q1, 'supplier item', 'supplier l'), 2],
  ['T6', treeOf('item(oid,location(dispatcher,supplier))', ...Q1, ...Q2), 2],
  ['a triangle', treeOf('a(b(c))', 'a b', 'b c', 'a c'), 1.5],
  ['a cycle of five', treeOf('a(b(c(d(e))))', 'a b', 'b c', 'c d', 'd e', 'e a'), 2.5],
  ['all triples of four', treeOf('a(b(c(d)))', 'a b c', 'a b d', 'a c d', 'b c d'), 1.333333],
  ['equal attributes', treeOf('a=b(c)', 'a', 'b c'), 1],
  ['attributes in no relation', treeOf('a(b(c))', 'a'), 3],
  ['no attributes', EMPTY_TREE, 0],
])('s(T) of %s', (_, tree, cost) => {
  expect(treeCost(tree)).toBe(cost);
});

test('constants and hidden counts do not count', () => {
  const tree = treeOf('item(supplier(location))', ...Q2);
  expect(treeCost(constantTree(tree, 'item'))).toBe(1);
  expect(treeCost(constantTree(pathTree(['a']), 'a'))).toBe(0);
  expect(treeCost(addLeaf(pathTree(['a', 'b']), hiddenAttribute(), ['a', 'b']))).toBe(1);
});

test('paths of 2,000 nodes and of hundreds of relations', () => {
  const names = Array.from({ length: 2000 }, (_, i) => `a${i}`);
  expect(treeCost(pathTree(names))).toBe(1);
  const ring = names.slice(0, 101);
  const links = ring.map((name, i) => [name, ring[(i + 1) % ring.length]]);
  expect(treeCost({ ...pathTree(ring), relations: links })).toBe(50.5);
  expect(treeCost({ ...pathTree(ring), relations: links.slice(1) })).toBe(51);
});

test('the shortcuts agree with the plain linear programme', () => {
  const rng = random(1);
  for (let run = 0; run < 500; run++) {
    const relations = [...Array(2 + rng.below(7)).keys()];
    const nodes = Array.from({ length: 1 + rng.below(8) }, () => rng.shuffle(relations).slice(0, 1 + rng.below(3)));
    const { result } = solve({
      direction: 'minimize',
      objective: 'weight',
      constraints: nodes.map((_, node) => [node, { min: 1 }]),
      variables: relations.map((r) => [r, [['weight', 1], ...nodes.map((of, node) => [node, Number(of.includes(r))])]]),
    });
    expect(edgeCover(nodes.map((of) => of.reduce((mask, r) => mask | (1n << BigInt(r)), 0n)))).toBeCloseTo(result, 5);
  }
});

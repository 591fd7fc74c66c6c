import { describe, expect, test } from 'vitest';
import { build } from '../../src/compiler/build.js';
import { factoriseTable } from '../../src/compiler/from-table.js';
import { countRows } from '../../src/factorisation/count.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { storedValues } from '../../src/factorisation/sizes.js';
import { pathTree } from '../../src/ftree/ftree.js';
import { collectStatistics } from '../../src/optimiser/collect-statistics.js';
import { estimateSize } from '../../src/optimiser/estimate.js';
import {
  afterSelection,
  combineStatistics,
  guessStatistics,
  renameStatistics,
  withAttribute,
} from '../../src/optimiser/statistics.js';
import { random, tableOf } from '../support/model.js';
import { treeOf } from './cases.js';

function stored(names, count, row) {
  const rows = Array.from({ length: count }, (_, i) => row(i));
  return minimise(factoriseTable(tableOf(names.split(' '), rows), { distinct: true }));
}

function expectNear(estimate, actual, factor) {
  expect(estimate).toBeGreaterThanOrEqual(actual / factor);
  expect(estimate).toBeLessThanOrEqual(actual * factor);
}

const rng = random(7);
const skewed = () => Math.floor(2000 ** rng());
const edges = (names) => stored(names, 4000, () => [skewed(), skewed()]);

test('the f-tree that was measured is estimated exactly, with what it happens to share', () => {
  const table = stored('a b c', 3000, (i) => [i, i % 7, i % 3]);
  expect(storedValues(table)).toBe(3000 + 21 + 3);
  expectNear(estimateSize(table.ftree, collectStatistics(table)), storedValues(table), 1.001);
});

test('a subtree counts once for each value of what it depends on', () => {
  const uniform = (names) => stored(names, 2000, () => [rng.below(200), rng.below(200)]);
  const inputs = ['a b', 'c d', 'e f'].map(uniform);
  const chain = treeOf('a(b=c(d=e(f)))', 'a b', 'c d', 'e f');
  const estimate = estimateSize(chain, combineStatistics(...inputs.map(collectStatistics)));
  expectNear(estimate, storedValues(build(inputs, chain)), 1.1);
  expect(estimate).toBeLessThan(7000);
});

test('skew on both sides enlarges a join, as it does the real one', () => {
  const inputs = [edges('a b'), edges('c d')];
  const statistics = combineStatistics(...inputs.map(collectStatistics));
  const unshared = { ...treeOf('a(b=c(d))', 'a b', 'c d'), dependencies: [['a', 'b', 'c', 'd']] };
  const rows = Number(countRows(build(inputs, treeOf('b=c(a,d)', 'a b', 'c d'))));
  expect(rows).toBeGreaterThan(10 * 4000);
  expectNear(estimateSize(unshared, statistics), rows, 2);
});

test.each([
  ['down the f-tree', 'city country day', (city) => [city, city % 10, rng.below(50)]],
  ['up the f-tree', 'country city day', (city) => [city % 10, city, rng.below(50)]],
])('a functional dependency %s is found and used', (_, names, row) => {
  const table = stored(`shop ${names}`, 20_000, () => [rng.below(100), ...row(rng.below(300))]);
  expectNear(estimateSize(pathTree(['country', 'city']), collectStatistics(table)), 10 + 300, 1.05);
});

describe('derived statistics', () => {
  const table = stored('key value', 10_000, (i) => [i % 1000, i]);
  const statistics = collectStatistics(table);
  const size = (names, from) => estimateSize(pathTree(names.split(' ')), from);

  test('a selection shrinks the attribute and those that go with it', () => {
    expectNear(size('value', afterSelection(statistics, 'key', 'one')), 10, 1.01);
    expectNear(size('key value', afterSelection(statistics, 'key', 0.5)), 5500, 1.01);
    expectNear(size('key', afterSelection(afterSelection(statistics, 'key', 0.5), 'key', 0.2)), 100, 1.01);
    expect(size('key', afterSelection(statistics, 'key', 0))).toBe(1);
    expectNear(size('key', afterSelection(statistics, 'elsewhere', 'one')), 1000, 1.01);
  });

  test('a computed column has one value for each tuple of its inputs', () => {
    const computed = withAttribute(withAttribute(statistics, 'twice', ['key']), 'four', ['twice']);
    expectNear(size('four', computed), 1000, 1.01);
    expectNear(size('key twice', computed), 2000, 1.01);
  });

  test('any name will do, also after a trip through JSON', () => {
    const renamed = renameStatistics(statistics, (name) => (name === 'key' ? '__proto__' : 'constructor'));
    expectNear(size('__proto__ constructor', JSON.parse(JSON.stringify(renamed))), 11_000, 1.01);
  });

  test('unknown attributes and guesses grow with the columns, not with their product', () => {
    expect(size('p q r s t', statistics)).toBeLessThan(1000);
    expectNear(size('p q r', guessStatistics(['p', 'q', 'r'], 50)), 150, 1.01);
  });
});

test.each([
  ['no rows', stored('a b', 0, () => [])],
  ['only NULLs', stored('a b', 3, () => [null, null])],
  ['repeated rows', minimise(factoriseTable(tableOf(['a'], [[1], [1]])))],
])('a table with %s has finite statistics', (_, table) => {
  const statistics = collectStatistics(table);
  expect(JSON.parse(JSON.stringify(statistics))).toEqual(statistics);
  expect(estimateSize(table.ftree, statistics)).toBeLessThanOrEqual(2);
});

test('statistics grow linearly with the columns', () => {
  const names = Array.from({ length: 2000 }, (_, i) => `c${i}`);
  const table = stored(names.join(' '), 5, () => names.map(() => rng.below(3)));
  const statistics = collectStatistics(table);
  expect(JSON.stringify(statistics).length).toBeLessThan(150 * names.length);
  expectNear(estimateSize(table.ftree, statistics), storedValues(table), 1.2);
});

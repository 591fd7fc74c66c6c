import { expect, test } from 'vitest';
import { build } from '../../src/compiler/build.js';
import { factoriseTable } from '../../src/compiler/from-table.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { collectStatistics } from '../../src/optimiser/collect-statistics.js';
import { searchFTree } from '../../src/optimiser/ftree-search.js';
import { planJoin } from '../../src/optimiser/join-plan.js';
import { combineStatistics, guessStatistics } from '../../src/optimiser/statistics.js';
import { random, tableOf } from '../support/model.js';
import { canonical, joinOf, tablesOf, treeOf } from './cases.js';

function kindOf(tree, equalities, rows, options) {
  const statistics = combineStatistics(...tree.relations.map((set) => guessStatistics(set, rows)));
  return planJoin(tree, equalities, { statistics, ...options }).kind;
}

const lookup = [tablesOf('a b c d e key', 'id name'), [['key', 'id']]];

test.each([
  ['auto', true, 'build'],
  ['greedy', true, 'build'],
  ['exhaustive', true, 'build'],
  ['auto', false, 'fplan'],
  ['greedy', false, 'fplan'],
  ['exhaustive', false, 'fplan'],
])('%s on small inputs, imported %s, goes by %s', (optimiser, imported, kind) => {
  for (const cost of ['estimate', 'bound']) expect(kindOf(...lookup, 10, { optimiser, cost, imported })).toBe(kind);
});

test('large imported tables go by an f-plan only where it saves sorting them', () => {
  expect(kindOf(...lookup, 1e6, { imported: true })).toBe('fplan');
  expect(kindOf(...lookup, 1e6, { imported: true, optimiser: 'greedy' })).toBe('build');
  expect(kindOf(tablesOf('key a', 'id b'), [['key', 'id']], 1e6, { imported: true })).toBe('build');
  expect(kindOf(tablesOf('key a', 'id b'), [['key', 'id']], 1e6, { imported: false })).toBe('fplan');
});

test('a long list of equalities goes by build', () => {
  const { tree, equalities } = joinOf(64, (i) => i - 1);
  expect(kindOf(tree, equalities, 10, { imported: false })).toBe('build');
});

test('build does not sort the branches of an input into a product of their values', () => {
  const rng = random(4);
  const schemas = ['hub1 airline1', 'from2 to2 airline2', 'hub3 airline3'].map((schema) => schema.split(' '));
  const inputs = schemas.map((names) => {
    const rows = Array.from({ length: 6000 }, () => names.map(() => rng.below(200)));
    return factoriseTable(tableOf(names, rows));
  });
  const text = 'hub1=from2(airline1,to2=hub3(airline2,airline3))';
  const trips = minimise(build(inputs, treeOf(text, ...schemas.map((names) => names.join(' ')))));
  const sameAirline = [
    ['airline1', 'airline2'],
    ['airline2', 'airline3'],
  ];
  const found = searchFTree(trips.ftree, sameAirline, { statistics: collectStatistics(trips) });
  expect(canonical(found)).toMatch(/^from2=hub1\(/);
});

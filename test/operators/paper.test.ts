/** The paper's worked examples, in its order. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as fdb from '../../src/algebra.js';
import { root } from '../support/scratch.js';

const { absorb, build, countRows, formatFactorisation, formatFTree, makeFTree, merge, product, singletons, swap } = fdb;

function grocery(name, names = {}) {
  const [columns, ...rows] = readFileSync(`${root}/fixtures/grocery/${name}.csv`, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return fdb.rename(fdb.factorise(rows, { columns }), names);
}

const text = (factorisation) => formatFTree(factorisation.ftree);
const cost = (factorisation) => fdb.treeCost(factorisation.ftree);
const rows = (factorisation) =>
  [...fdb.resultOf(factorisation)].map((row) => JSON.stringify(Object.entries(row).sort())).sort();

const q1Inputs = [grocery('orders'), grocery('store', { item: 'i', location: 'l' }), grocery('disp')];
const q2Inputs = [grocery('produce', { item: 'item2' }), grocery('serve', { supplier: 's', location: 'location2' })];
const t1 = fdb.project(build(q1Inputs, 'item=i(oid,location=l(dispatcher))'), [
  'oid',
  'item',
  'location',
  'dispatcher',
]);
const t3 = fdb.project(build(q2Inputs, 'supplier=s(item2,location2)'), ['supplier', 'item2', 'location2']);

describe('the grocery retailer', () => {
  test('Q1 has 14 rows, and 23 singletons over T1', () => {
    expect([text(t1), countRows(t1), singletons(t1), cost(t1)]).toEqual([
      'item(oid,location(dispatcher))',
      14n,
      23n,
      2,
    ]);
    expect(formatFactorisation(t1).replace(/⟨\w+:(\w+)⟩/g, '$1')).toBe(
      'Cheese × (01 ∪ 03) × (Antalya × Volkan ∪ Istanbul × (Adnan ∪ Yasemin)) ∪ ' +
        'Melon × (02 ∪ 03) × Istanbul × (Adnan ∪ Yasemin) ∪ ' +
        'Milk × 01 × (Antalya × Volkan ∪ Istanbul × (Adnan ∪ Yasemin) ∪ Izmir × Adnan)',
    );
  });

  test('swapping item and location gives T2, with 22 singletons', () => {
    const t2 = swap(t1, 'location');
    expect([text(t2), singletons(t2), cost(t2)]).toEqual(['location(item(oid),dispatcher)', 22n, 2]);
    expect(rows(t2)).toEqual(rows(t1));
  });

  test('Q2 has 12 singletons over T3, which costs 1', () => {
    expect([text(t3), countRows(t3), singletons(t3), cost(t3)]).toEqual(['supplier(item2,location2)', 6n, 12n, 1]);
  });

  test('the join of Q1 and Q2 goes through T4, T5 and T6, which each cost 2', () => {
    const t4 = swap(t3, 'item2');
    const t5 = merge(product(t1, t4), 'item', 'item2');
    const t6 = merge(swap(t5, 'location2'), 'location', 'location2');
    expect([t4, t5, t6].map(text)).toEqual([
      'item2(supplier(location2))',
      'item=item2(oid,location(dispatcher),supplier(location2))',
      'item=item2(oid,location=location2(dispatcher,supplier))',
    ]);
    expect([t4, t5, t6].map(cost)).toEqual([2, 2, 2]);
    const joined = [...fdb.resultOf(t1)].flatMap((a) =>
      [...fdb.resultOf(t3)]
        .filter((b) => a.item === b.item2 && a.location === b.location2)
        .map((b) => ({ ...a, ...b })),
    );
    expect(joined).toHaveLength(11);
    expect(rows(t6)).toEqual(joined.map((row) => JSON.stringify(Object.entries(row).sort())).sort());
  });

  test('s(Q1) = 2 and s(Q2) = 1', () => {
    const best = (inputs, equalities) =>
      fdb.treeCost(fdb.searchFTree(product(...inputs).ftree, equalities, { cost: 'bound' }));
    expect(
      best(q1Inputs, [
        ['item', 'i'],
        ['location', 'l'],
      ]),
    ).toBe(2);
    expect(best(q2Inputs, [['supplier', 's']])).toBe(1);
  });
});

test('a relation that is no product has no f-representation over a forest', () => {
  const relation = [
    { A: 1, B: 1 },
    { A: 1, B: 2 },
    { A: 2, B: 2 },
  ];
  expect(formatFactorisation(fdb.factorise(relation))).toBe('⟨A:1⟩ × (⟨B:1⟩ ∪ ⟨B:2⟩) ∪ ⟨A:2⟩ × ⟨B:2⟩');
  expect(() => fdb.factorise(relation, { ftree: 'A,B' })).toThrow(expect.objectContaining({ code: 'BAD_FTREE' }));
  expect(() => makeFTree('A,B', [['A', 'B']])).toThrow(/"A" and "B"/);
});

test('the cost of a chain of joins grows with the logarithm of its length', () => {
  const costs = [2, 3, 8, 9, 16].map((n) => {
    const links = Array.from({ length: n }, (_, i) => makeFTree(`A${i}(B${i})`, [[`A${i}`, `B${i}`]]));
    const equalities = links.slice(1).map((_, i) => [`B${i}`, `A${i + 1}`]);
    return fdb.treeCost(fdb.searchFTree(fdb.productTree(...links), equalities, { cost: 'bound' }));
  });
  expect(costs).toEqual([1, 2, 2, 3, 3]);
});

test('normalisation pushes up E, and then D', () => {
  const tree = makeFTree("B=B'(A(D=D'(C=C'(E))))", [
    ['A', 'B'],
    ["B'", 'C'],
    ["C'", 'D'],
    ["D'", 'E'],
  ]);
  const shape = (ftree) => formatFTree(ftree).replace(/="\w'"/g, '');
  const once = fdb.pushUpTree(tree, 'E');
  const twice = fdb.pushUpTree(once, 'D');
  expect([once, twice, fdb.normaliseTree(tree)].map(shape)).toEqual(['B(A(D(C,E)))', 'B(A,D(C,E))', 'B(A,D(C,E))']);
  expect([tree, once, twice].map(fdb.isNormalised)).toEqual([false, false, true]);
  expect(() => fdb.pushUpTree(twice, 'E')).toThrow(/depends on its parent/);
});

test('absorbing C into A frees D from B', () => {
  const pairs = (columns) =>
    fdb.factorise(
      [
        [1, 1],
        [1, 2],
        [2, 1],
        [3, 2],
      ],
      { columns },
    );
  const chain = build([pairs(['A', 'B']), pairs(['B2', 'C']), pairs(['C2', 'D'])], 'A(B=B2(C=C2(D)))');
  const absorbed = absorb(chain, 'A', 'C');
  expect(text(absorbed)).toBe('A=C=C2(B=B2,D)');
  expect(rows(absorbed)).toEqual(rows(chain).filter((row) => /"A",(\d).*"C",\1/.test(row)));
  expect(countRows(absorbed)).toBe(5n);
});

test('of the two f-plans for B = F, exhaustive search finds the one of cost 1', () => {
  const tree = makeFTree('A=D(B(C),E(F))', [
    ['A', 'B', 'C'],
    ['D', 'E', 'F'],
  ]);
  const first = [fdb.swapTree(tree, 'B')];
  first.push(fdb.absorbTree(first[0], 'B', 'F'));
  const second = [fdb.swapTree(tree, 'F')];
  second.push(fdb.mergeTree(second[0], 'B', 'F'));
  expect(first.map(formatFTree)).toEqual(['B(A=D(E(F),C))', 'B=F(A=D(E,C))']);
  expect(second.map(formatFTree)).toEqual(['A=D(B(C),F(E))', 'A=D(B=F(C,E))']);
  expect([tree, ...first, ...second].map(fdb.treeCost)).toEqual([1, 2, 1, 1, 1]);
  const plan = fdb.searchFPlan(tree, [['B', 'F']], { optimiser: 'exhaustive', cost: 'bound' });
  expect([plan.planCost, plan.resultCost]).toEqual([1, 1]);
});

test('attributes that depended on each other through a projected node still do', () => {
  const pairs = (columns) =>
    fdb.factorise(
      [
        [1, 1],
        [2, 2],
      ],
      { columns },
    );
  const projected = fdb.project(build([pairs(['A', 'B']), pairs(['B2', 'C'])], 'B=B2(A,C)'), ['A', 'C'], {
    distinct: true,
  });
  expect(text(projected)).toMatch(/^(A\(C\)|C\(A\))$/);
  expect(countRows(projected)).toBe(2n);
  expect(() => fdb.restructure(projected, 'A,C')).toThrow(/path constraint/);
});

test('after an equality with a constant, the node is a root that does not count in s(T)', () => {
  const milk = fdb.select(t1, 'item', '=', 'Milk');
  expect([text(milk), cost(milk), countRows(milk)]).toEqual(['item,oid,location(dispatcher)', 1, 4n]);
  expect(() => fdb.select(t1, 'item', '=', 5)).toThrow(expect.objectContaining({ code: 'TYPE_MISMATCH' }));
});

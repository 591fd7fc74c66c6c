import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/compiler/discovery/assemble.js';
import { determinantsOf } from '../../src/compiler/discovery/determinants.js';
import { discover } from '../../src/compiler/discovery/discover.js';
import { fitFTree } from '../../src/compiler/discovery/fit-ftree.js';
import { footprint } from '../../src/compiler/discovery/footprint.js';
import { levelsOf } from '../../src/compiler/discovery/levels.js';
import { factoriseTable } from '../../src/compiler/from-table.js';
import { countRows } from '../../src/factorisation/count.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { storedValues } from '../../src/factorisation/sizes.js';
import { withoutHidden } from '../../src/ftree/attributes.js';
import { isHidden } from '../../src/ftree/ftree.js';
import { formatFTree, parseFTree } from '../../src/ftree/text.js';
import { random, tableOf } from '../support/model.js';
import { expectFaithful, plantedJoin, withShuffledColumns } from './planted.js';

const range = (length) => [...Array(length).keys()];
const setText = (set) =>
  set
    .map((name) => (isHidden(name) ? '#' : name))
    .sort()
    .join(' ');
const setsOf = (ftree) => ftree.dependencies.map(setText).sort();

function discovered(names, rows) {
  const found = discover(tableOf(names, rows), {});
  expectFaithful(found, names, rows);
  return found;
}

/** Each shop has its own staff, each with shifts, and its own stock. Some stock is listed twice. */
function shops(next, count = 30) {
  const some = (most, bound) => next.shuffle(range(bound)).slice(0, 2 + next.below(most));
  const rows = range(count).flatMap((shop) => {
    const staff = some(8, 60).flatMap((person) => some(2, 14).map((shift) => [person, shift]));
    const stock = some(16, 200).flatMap((item) => (next() < 0.2 ? [item, item] : [item]));
    return staff.flatMap((pair) => stock.map((item) => [shop, `town ${shop % 7}`, ...pair, item]));
  });
  return { names: ['shop', 'town', 'person', 'shift', 'item'], rows: next.shuffle(rows) };
}

describe('discover', () => {
  it('finds the relations that were joined, and which of them has duplicates', () => {
    const { names, rows } = shops(random(1));
    const { ftree } = discovered(names, rows);
    expect(formatFTree(ftree)).toMatch(/^shop\(town,(person\(shift\)|shift\(person\)),item\)$/);
    expect(setsOf(ftree)).toEqual(['# item shop', 'item shop', 'person shift shop', 'shop town']);
  });

  it.each([0, 10])('stays near the size of the join in any column order, with %i rows deleted', (deleted) => {
    const next = random(2);
    const { names, rows } = shops(next, 60);
    const best = storedValues(fitFTree(tableOf(names, rows), parseFTree('shop(town,person(shift),item)')));
    for (let round = 0; round < 12; round++) {
      const shuffled = withShuffledColumns(next, { names, rows: rows.slice(deleted) });
      const found = discover(tableOf(shuffled.names, shuffled.rows), {});
      expect(countRows(found)).toBe(BigInt(rows.length - deleted));
      expect(storedValues(found) / best, shuffled.names.join()).toBeLessThan(deleted > 0 ? 2 : 1.25);
    }
  });

  it('finds a join on two columns that come last', () => {
    const next = random(3);
    const some = () => next.shuffle(range(100)).slice(0, 6 + next.below(6));
    const rows = range(48).flatMap((key) => {
      const right = some();
      return some().flatMap((x) => right.map((y) => [x, y, key % 6, Math.floor(key / 6)]));
    });
    expect(formatFTree(discovered(['x', 'y', 'a', 'b'], rows).ftree)).toMatch(/^(a\(b|b\(a)\(x,y\)\)$/);
  });

  it('makes a forest of a product, a root of a constant, and one node of equal columns', () => {
    const rows = [1, 2, null].flatMap((a) => ['x', 'y'].map((b) => [7, a, b, a, null]));
    const { ftree } = discovered(['fixed', 'a', 'b', 'copy', 'nothing'], rows);
    expect(formatFTree(ftree)).toBe('a=copy,b,fixed,nothing');
  });

  it('keeps apart columns that have the same codes for other values', () => {
    const rows = range(20).map((i) => [i, i === 19 ? 99 : i, i, i % 2]);
    const table = tableOf(['a', 'b', 'c', 'd'], rows, ['integer', 'integer', 'real']);
    expect(formatFTree(discover(table, {}).ftree)).toBe('a(b,c,d)');
  });

  it('puts a key at the root, and each column under the coarsest that determines it', () => {
    const next = random(4);
    const rows = range(400).map((sale) => {
      const customer = next.below(60);
      return [`country ${customer % 3}`, next.below(9), customer, sale, `city ${customer % 12}`];
    });
    const { ftree } = discovered(['country', 'quantity', 'customer', 'sale', 'city'], rows);
    expect(formatFTree(ftree)).toBe('sale(quantity,customer(city(country)))');
  });

  it('keeps the first column at the root, rather than a measurement that happens to be unique', () => {
    const next = random(5);
    const rows = range(300).map(() => [next.below(20), next.below(50), next()]);
    expect(formatFTree(discovered(['sensor', 'place', 'reading'], rows).ftree)).toMatch(/^sensor\(/);
  });

  it('links to the columns of an often repeated value through just one of them', () => {
    const next = random(6);
    const rows = range(100).flatMap((buyer) =>
      next
        .shuffle(range(30))
        .slice(0, 8)
        .map((product) => [buyer, product, `name ${product}`, product % 17, product % 19]),
    );
    const { ftree } = discovered(['buyer', 'product', 'name', 'price', 'weight'], rows);
    expect(formatFTree(ftree)).toBe('buyer(product(name(price,weight)))');
  });

  it('depends on the column that was joined on, not on a finer one that determines it', () => {
    const next = random(7);
    const offers = range(8).map(() => range(5).flatMap((seller) => [0, 1].map(() => [seller, next.below(50)])));
    const rows = range(80).flatMap((order) => offers[order % 8].map((offer) => [order, order % 8, ...offer]));
    const { ftree } = discovered(['order', 'product', 'seller', 'price'], rows);
    expect(setsOf(withoutHidden(ftree))).toEqual(['order product', 'price product seller']);
  });

  it('does not split where the distinct rows are a product but their multiplicities are not', () => {
    const square = [0, 1].flatMap((a) => [0, 1].map((b) => [a, b]));
    expect(formatFTree(discovered(['a', 'b'], [...square, [1, 1]]).ftree)).toBe('a(b)');
    expect(formatFTree(discovered(['a', 'b'], [...square, [1, 0], [1, 1]]).ftree)).toBe('a,b');
  });

  it('notices one exception that no sample would show', () => {
    const rows = range(8000).map((i) => [i % 100, Math.floor(i / 100), i === 4321 ? 9 : i % 5]);
    const { ftree } = discovered(['a', 'b', 'c'], rows);
    expect(setsOf(ftree)).toEqual(['a b c']);
  });

  it.each([
    [200, 2, 300],
    [200, 1000, 300],
    [500, 3, 10],
    [4, 12, 3000],
  ])('leaves a random table of %i columns, %i values and %i rows on its path', (width, values, length) => {
    const next = random(width + values);
    const names = range(width).map((i) => `c${i}`);
    const table = tableOf(
      names,
      range(length).map(() => names.map(() => next.below(values))),
    );
    const found = discover(table, {});
    expect(countRows(found)).toBe(BigInt(length));
    const path = minimise(factoriseTable(table));
    expect([formatFTree(found.ftree), footprint(found)]).toEqual([formatFTree(path.ftree), footprint(path)]);
  });

  it.each([
    ['no rows', ['a', 'b'], []],
    ['one column', ['a'], [[2], [null], [2]]],
    ['one row', ['a', 'b'], [[1, 'x']]],
    ['one row three times', ['a', 'b'], Array(3).fill([1, 'x'])],
    ['only NULLs', ['a', 'b'], Array(2).fill([null, null])],
    ['only equal columns', ['a', 'b'], [1, 2, 2].map((n) => [n, n])],
  ])('keeps a table of %s', (_, names, rows) => {
    expect(countRows(discovered(names, rows))).toBe(BigInt(rows.length));
  });

  it('is still right when the budget runs out at any point', () => {
    for (let seed = 0; seed < 60; seed++) {
      const { names, rows } = plantedJoin(random(seed), { columns: 7, domain: 5, duplicates: seed % 2 === 0 });
      let charges = seed % 20;
      const budget = {
        charge: () => charges--,
        get spent() {
          return charges <= 0;
        },
      };
      const levels = levelsOf(factoriseTable(tableOf(names, rows)));
      const structure = { labels: names.map((name) => [name]), levels, determinants: determinantsOf(levels, budget) };
      expectFaithful(assemble(structure, names, names), names, rows);
    }
  });

  it('reports progress, and stops on request', () => {
    const { names, rows } = shops(random(8), 3);
    const stop = new AbortController();
    const seen = [];
    const onProgress = ({ done }) => seen.push(done) === 2 && stop.abort();
    expect(() => discover(tableOf(names, rows), { signal: stop.signal, onProgress })).toThrow(
      expect.objectContaining({ code: 'ABORTED' }),
    );
    expect(seen).toEqual([0, 1]);
  });
});

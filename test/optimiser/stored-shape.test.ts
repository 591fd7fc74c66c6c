import { expect, test } from 'vitest';
import { searchAllFTrees } from '../../bench/experiments/ftree-quality-search.js';
import { build } from '../../src/compiler/build.js';
import { factoriseTable } from '../../src/compiler/from-table.js';
import { storedShape } from '../../src/execution/stored-shape.js';
import { Swapper } from '../../src/execution/stored-shape-swap.js';
import { brokenInvariant } from '../../src/factorisation/invariants.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { storedValues } from '../../src/factorisation/sizes.js';
import { treeCost } from '../../src/ftree/cost.js';
import { attributesOf, nodeOf, parentOf } from '../../src/ftree/ftree.js';
import { formatFTree } from '../../src/ftree/text.js';
import { restructure } from '../../src/operators/restructure.js';
import { random, rowsOf, tableOf } from '../support/model.js';
import { long } from '../support/scratch.js';
import { allFTrees, canonical, treeOf } from './cases.js';

function table(names, count, row) {
  return factoriseTable(tableOf(names.split(' '), Array.from({ length: count }, row)));
}

/** A chain of three tables with NULLs and repeated rows, over an f-tree that no one would choose. */
function randomJoin(rng) {
  const value = (bound) => (rng.below(20) === 0 ? null : rng.below(bound));
  const inputs = ['a b', 'c d', 'e f'].map((names) => {
    const bounds = [2 + rng.below(40), 2 + rng.below(40)];
    return table(names, rng.below(8) ? 5 + rng.below(90) : rng.below(2), () => bounds.map(value));
  });
  const tree = treeOf('a(b=c(d=e(f)))', 'a b', 'c d', 'e f');
  return restructure(build(inputs, tree), rng.pick(allFTrees(tree, [])).roots);
}

test('the relation is kept, minimised, and hardly ever larger', () => {
  for (let seed = 0; seed < (long ? 500 : 25); seed++) {
    const input = randomJoin(random(seed));
    const attributes = attributesOf(input.ftree);
    const rows = JSON.stringify(rowsOf(input, attributes));
    for (const cost of ['estimate', 'bound']) {
      const shaped = storedShape(input, { cost });
      expect(brokenInvariant(shaped)).toBeNull();
      expect(JSON.stringify(rowsOf(shaped, attributes)), `seed ${seed}`).toBe(rows);
      expect(storedValues(minimise(shaped))).toBe(storedValues(shaped));
      if (cost === 'bound') expect(treeCost(shaped.ftree)).toBe(2);
      else expect(storedValues(shaped)).toBeLessThanOrEqual(1.1 * storedValues(minimise(input)));
    }
  }
});

test('a trial swap measures what minimising would store', () => {
  for (let seed = 0; seed < (long ? 500 : 25); seed++) {
    const rng = random(seed);
    const swapper = new Swapper(1e9, 1e9);
    let current = minimise(randomJoin(rng));
    for (let step = 0; step < 8; step++) {
      const child = rng.pick(attributesOf(current.ftree));
      if (parentOf(current.ftree, nodeOf(current.ftree, child)) !== null) current = swapper.swap(current, child);
      expect(storedValues(current), `seed ${seed}`).toBe(storedValues(minimise(current)));
    }
  }
});

test('the offline search equals trying every f-tree', () => {
  for (let seed = 0; seed < (long ? 200 : 5); seed++) {
    const input = randomJoin(random(seed));
    const sizeOver = ({ roots }) => storedValues(minimise(restructure(input, roots)));
    const found = searchAllFTrees(input);
    expect(found.storedValues).toBe(Math.min(...allFTrees(input.ftree, []).map(sizeOver)));
    expect(sizeOver(found)).toBe(found.storedValues);
  }
});

test('columns that go together are brought together, from any order', () => {
  const rng = random(1);
  const rows = Array.from({ length: 3000 }, () => {
    const [from, to] = [rng.below(150), rng.below(150)];
    return [from, from % 12, to, to % 12, (from * 7 + rng.below(2)) % 9];
  });
  const flat = tableOf(['from', 'fromLand', 'to', 'toLand', 'carrier'], rows);
  const best = searchAllFTrees(factoriseTable(flat)).storedValues;
  const scattered = factoriseTable(flat, { order: ['from', 'to', 'carrier', 'fromLand', 'toLand'] });
  expect(storedValues(minimise(scattered))).toBeGreaterThan(1.3 * best);
  for (const input of [
    scattered,
    ...[1, 2, 3, 4].map(() => factoriseTable(flat, { order: rng.shuffle(flat.names) })),
  ]) {
    expect(storedValues(storedShape(input))).toBeLessThanOrEqual(1.1 * best);
  }
});

test('between f-trees of about one size, the join key goes on top', () => {
  const rng = random(2);
  const inputs = ['a b', 'c d'].map((names) => table(names, 2000, () => [rng.below(200), rng.below(200)]));
  const lookedUp = build(inputs, treeOf('a(b=c(d))', 'a b', 'c d'));
  expect(canonical(storedShape(lookedUp).ftree)).toBe('b=c(a,d)');
});

test('a wide table ends within the budget, and a tiny one keeps its order', () => {
  const rng = random(3);
  const names = Array.from({ length: 300 }, (_, i) => `c${i}`);
  const wide = table(names.join(' '), 20, () => names.map(() => rng.below(4)));
  expect(rowsOf(storedShape(wide), names)).toEqual(rowsOf(wide, names));
  const tiny = table('id half', 10, (_, i) => [i, i % 2]);
  expect(formatFTree(storedShape(tiny).ftree)).toBe('id(half)');
});

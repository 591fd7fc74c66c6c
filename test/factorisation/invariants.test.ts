import { expect, test } from 'vitest';
import { factoriseTable } from '../../src/compiler/from-table.js';
import { Branch, unionsOf } from '../../src/factorisation/factorisation.js';
import { brokenInvariant } from '../../src/factorisation/invariants.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { singletons, storedValues } from '../../src/factorisation/sizes.js';
import { tableOf } from '../support/model.js';

const shared = minimise(
  factoriseTable(
    tableOf(
      ['a', 'b'],
      [
        [1, 5],
        [1, 6],
        [2, 7],
        [3, 5],
        [3, 6],
      ],
    ),
  ),
);

test('equal subtrees are held once, and still count as singletons', () => {
  const { links, unions } = shared.branches.get('b');
  expect([[...links], [...unions.offsets], [...unions.values]]).toEqual([
    [0, 1, 0],
    [0, 2, 3],
    [0, 1, 2],
  ]);
  expect([storedValues(shared), singletons(shared), brokenInvariant(shared)]).toEqual([6, 8n, null]);
});

test.each([
  [{ values: [1, 0, 2] }, /do not ascend/],
  [{ values: [0, 1, 4] }, /not in its dictionary/],
  [{ offsets: [0, 0, 3] }, /empty union/],
  [{ offsets: [0, 2, 4] }, /do not span/],
  [{ links: [0, 2, 0] }, /link to no union/],
  [{ links: [0, 0, 0] }, /nothing links to/],
  [{ links: [0, 1] }, /one link for each entry/],
])('%j breaks an invariant', (change, message) => {
  const { values, offsets, links } = { values: [0, 1, 2], offsets: [0, 2, 3], links: [0, 1, 0], ...change };
  const unions = unionsOf(
    shared.branches.get('b').unions.dictionary,
    Int32Array.from(values),
    Int32Array.from(offsets),
  );
  const branches = new Map(shared.branches).set('b', new Branch(unions, Int32Array.from(links), true));
  expect(brokenInvariant({ ...shared, branches })).toMatch(message);
});

import { expect, test } from 'vitest';
import { formatFTree, makeFTree, projectTree } from '../../src/algebra.js';

test('a long path of one relation is projected on a few of its attributes', () => {
  const names = Array.from({ length: 600 }, (_, i) => `c${i}`);
  const tree = makeFTree(`${names.join('(')}${')'.repeat(names.length - 1)}`, [names]);
  expect(formatFTree(projectTree(tree, ['c3', 'c300', 'c599']))).toBe('c3(c300(c599))');
});

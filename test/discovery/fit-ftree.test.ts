import { describe, expect, it } from 'vitest';
import { fitFTree } from '../../src/compiler/discovery/fit-ftree.js';
import { formatFTree, parseFTree } from '../../src/ftree/text.js';
import { tableOf } from '../support/model.js';
import { expectFaithful } from './planted.js';

const NAMES = ['item', 'size', 'colour'];
const HATS = [1, 2].flatMap((size) => ['red', null].map((colour) => ['hat', size, colour]));
const ROWS = [...HATS, ['sock', 3, 'red']];

function refusalOf(text, rows, names = NAMES) {
  try {
    fitFTree(tableOf(names, rows), parseFTree(text));
  } catch (error) {
    expect(error.code).toBe('BAD_FTREE');
    return error.message;
  }
  return 'not refused';
}

describe('fitFTree', () => {
  it.each(['item(colour,size)', 'colour(size(item))', 'size(item,colour)'])('keeps %s as it is written', (text) => {
    for (const rows of [ROWS, [...ROWS, ...ROWS, ...HATS], [HATS[0]], []]) {
      const fitted = fitFTree(tableOf(NAMES, rows), parseFTree(text));
      expect(formatFTree(fitted.ftree)).toBe(text);
      expectFaithful(fitted, NAMES, rows);
    }
  });

  it('names the values that would make a row that the table lacks', () => {
    expect(refusalOf('item(size,colour)', ROWS.slice(1))).toBe(
      'The table does not fit this f-tree: where item = "hat", there are rows with (size = 1) and rows with ' +
        'colour = "red", so it would make a row with both, and the table has none. ' +
        'Put "colour" on one path with "size", or leave out --ftree.',
    );
    expect(refusalOf('item(size),colour', ROWS)).toContain(
      'there are rows with (item = "sock", size = 3) and rows with colour = NULL',
    );
  });

  it('gives the multiplicities that are no product', () => {
    expect(refusalOf('item(size,colour)', [...ROWS, HATS[0], HATS[0]])).toContain(
      '(size = 1) has 3 with colour = "red" and 1 with colour = NULL, ' +
        'but (size = 2) has 1 with colour = "red" and 1 with colour = NULL',
    );
  });

  it('accepts equal columns in one node, NULLs too, and names a row where they differ', () => {
    const rows = [1, null, 2].map((n) => [n, n]);
    expectFaithful(fitFTree(tableOf(['a', 'b'], rows), parseFTree('b=a')), ['a', 'b'], rows);
    expect(refusalOf('a=b', [...rows, [2, 5]], ['a', 'b'])).toContain('row 4 has a = 2 and b = 5');
    expect(refusalOf('a=b', [...rows, [5, null]], ['a', 'b'])).toContain('row 4 has a = 5 and b = NULL');
    expect(refusalOf('a=b', [[1, '1']], ['a', 'b'])).toContain('one is integer and the other text');
  });

  it('shows long or odd text briefly and on one line', () => {
    const message = refusalOf('a=b', [['\u001b[2J\nx', 'y'.repeat(5000)]], ['a', 'b']);
    expect(message).toContain(String.raw`a = "\u001b[2J\nx"`);
    expect(message.length).toBeLessThan(300);
  });
});

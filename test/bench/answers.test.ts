import { expect, test } from 'vitest';
import { difference } from '../../bench/measure/answers.js';

const [ab, ba] = [
  [['a'], ['b']],
  [['b'], ['a']],
];

test('the order of rows counts only under the outermost ORDER BY', () => {
  expect(difference('SELECT x FROM t ORDER BY x', ba, ab)).toBe('row 1 is ["b"], not ["a"]');
  expect(difference('SELECT x FROM t', ba, ab)).toBeNull();
  expect(difference("SELECT x FROM (SELECT x FROM t ORDER BY lower(x)) s WHERE x <> 'order by'", ba, ab)).toBeNull();
});

test.each([
  ['0.30000000000000004', '0.3', true],
  ['0.3001', '0.3', false],
  ['2', '2.0', true],
  ['9007199254740993', '9007199254740992', false],
  ['2024-01-02T03:04:05.250000', '2024-01-02 03:04:05.25', true],
  ['2024-01-02T03:04:05', '2024-01-02 03:04:06', false],
  [null, '', false],
  [null, 'null', false],
])('%s agrees with %s: %s', (found, expected, agrees) => {
  expect(difference('SELECT x FROM t', [[found]], [[expected]]) === null).toBe(agrees);
});

test('a missing duplicate or column is a difference', () => {
  expect(difference('SELECT x FROM t', [['a']], [['a'], ['a']])).toBe('1 rows, not 2');
  expect(difference('SELECT x FROM t', [['a']], [['a', 'b']])).toBe('row 1 is ["a"], not ["a","b"]');
});

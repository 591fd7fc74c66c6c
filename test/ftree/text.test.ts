import { expect, test } from 'vitest';
import { resolveFTree } from '../../src/ftree/target.js';
import { formatFTree, parseFTree } from '../../src/ftree/text.js';

test.each(['', 'a', 'item(oid,location(dispatcher))', 'a=b(c),d', '"count(*)"("a ""b"", c"="1st"),größe'])(
  '%j reads back as it is written',
  (text) => {
    expect(formatFTree({ roots: parseFTree(text) })).toBe(text);
  },
);

test('spaces and the case of names do not matter', () => {
  expect(formatFTree({ roots: resolveFTree(' ITEM ( oid , "Location" ) ', ['item', 'OID', 'location']) })).toBe(
    'item(OID,location)',
  );
});

test.each([
  ['a(b', /"," or "\)" at character 4/],
  ['a()', /a name at character 3/],
  ['a b', /character 3/],
  ['"a', /closing double quote/],
  ['a('.repeat(5000), /deeper than the limit/],
])('bad text is refused with its place: %#', (text, message) => {
  expect(() => parseFTree(text)).toThrow(message);
});

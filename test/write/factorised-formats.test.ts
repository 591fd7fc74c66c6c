import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTable, writeResult } from '../../formats/index.js';
import { build } from '../../src/compiler/build.js';
import { factoriseTable } from '../../src/compiler/from-table.js';
import { Result } from '../../src/execution/result.js';
import { Branch, unionsOf } from '../../src/factorisation/factorisation.js';
import { pathTree } from '../../src/ftree/ftree.js';
import { encodeValues } from '../../src/values/encode.js';
import { random, rowsOf, sorted, tableOf, wholeOf } from '../support/model.js';
import { scratch } from '../support/scratch.js';
import { collector, productOf, resultOf, textOf, upTo } from './results.js';

const nested = async (result, options = {}) => JSON.parse(await textOf(result, { format: 'nested-json', ...options }));

/** The rule that the manual gives: a row is one choice from each array, as often as the counts multiply to. */
function flatten({ '#count': count = 1, ...members }) {
  let rows = upTo(count).map(() => ({}));
  for (const [name, member] of Object.entries(members)) {
    const choices = Array.isArray(member) ? member.flatMap(flatten) : [{ [name]: member }];
    rows = rows.flatMap((row) => choices.map((choice) => ({ ...row, ...choice })));
  }
  return rows;
}

test('nested-json is an object for a product and an array for a union', async () => {
  const orders = resultOf(
    ['item', 'oid'],
    [
      ['Cheese', 1],
      ['Cheese', 3],
      ['Cheese', 3],
      ['Milk', null],
    ],
  );
  expect(await textOf(orders, { format: 'nested-json' })).toBe(`{"item":[
{"item":"Cheese","oid":[{"oid":1},{"oid":3,"#count":2}]},
{"item":"Milk","oid":[{"oid":null}]}]}
`);
  expect(await nested(productOf({ a: [1, 2], b: ['x'] }))).toEqual({ a: [{ a: 1 }, { a: 2 }], b: [{ b: 'x' }] });
  expect(await nested(resultOf(['a', 'b'], []))).toEqual({ a: [] });
  expect(await nested(resultOf(['#count'], [[5], [5]]))).toEqual({ '#count': [{ '#count': 5, '##count': 2 }] });
});

test('nested-json and its parts flatten to the rows of a join', async () => {
  const node = (attributes, ...children) => ({ attributes, children });
  const sets = [
    ['a', 'b'],
    ['c', 'd'],
    ['e', 'f'],
  ];
  const roots = [node(['a', 'c'], node(['b']), node(['d', 'e'], node(['f'])))];
  const names = sets.flat();
  for (let seed = 0; seed < 30; seed++) {
    const { below } = random(seed);
    const inputs = sets.map((set) =>
      factoriseTable(
        tableOf(
          set,
          upTo(below(9)).map(() => [below(3), below(3)]),
        ),
      ),
    );
    const joined = build(inputs, { roots, dependencies: sets, relations: sets, constants: [] });
    const result = new Result(wholeOf(joined, names), null);
    const bagOf = (documents) => sorted(documents.flatMap(flatten).map((row) => names.map((name) => row[name])));
    expect(bagOf([await nested(result)])).toEqual(rowsOf(joined, names));
    const parts = await Promise.all([1, 2, 3].map((i) => nested(result, { part: `${i}/3` })));
    expect(bagOf(parts)).toEqual(rowsOf(joined, names));
  }
});

/** A path on which every entry shares the one union of the next node. */
function sharedPath(depth, width) {
  const names = upTo(depth).map((i) => `c${i}`);
  const { dictionary, codes } = encodeValues('integer', upTo(width));
  const unions = unionsOf(dictionary, codes, Int32Array.of(0, width));
  const branches = new Map(names.map((name, i) => [name, new Branch(unions, i ? new Int32Array(width) : null, true)]));
  return new Result(wholeOf({ ftree: pathTree(names), branches, empty: false }), null);
}

test('nested-json spells shared subtrees out, over many chunks, unless the disk cannot hold them', async () => {
  const c1 = upTo(350).map((value) => ({ c1: value }));
  const expected = JSON.stringify({ c0: upTo(350).map((c0) => ({ c0, c1 })) });
  const text = await textOf(sharedPath(2, 350), { format: 'nested-json' });
  expect(text.replaceAll('\n', '') === expected).toBe(true);
  const directory = scratch();
  const options = { format: 'nested-json', onProgress: () => expect.fail('started to write') };
  await expect(writeResult(sharedPath(8, 1000), join(directory, 'out.json'), options)).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringContaining('msgpack'),
  });
  expect(readdirSync(directory)).toEqual([]);
});

test('msgpack parts hold the rows of the whole, and only the whole remembers its query', async () => {
  const result = new Result(productOf({ a: [1, 1, 2], b: ['x', 'y', null] }).rows, 'SELECT * FROM r, s');
  const path = join(scratch(), 'rows.msgpack');
  const restored = async (options) => {
    await writeResult(result, path, options);
    return (await readTable(path)).content;
  };
  expect((await restored({})).sql).toBe('SELECT * FROM r, s');
  const parts = [await restored({ part: '1/2' }), await restored({ part: '2/2' })];
  expect(parts.map(({ sql }) => sql)).toEqual([null, null]);
  expect(sorted(parts.flatMap((part) => rowsOf(part.factorisation, ['a', 'b'])))).toEqual(sorted([...result.tuples()]));
});

test.each(['msgpack', 'nested-json'])('%s says that it does not keep an order', async (format) => {
  const order = [{ attribute: 'a', descending: true, nullsFirst: false }];
  const result = new Result({ ...productOf({ a: [1, 2] }).rows, order }, null);
  expect((await writeResult(result, collector(), { format })).notices).toEqual([expect.stringContaining('ORDER BY')]);
});

import { describe, expect, test } from 'vitest';
import { Block } from '../../formats/write/block.js';
import { CellCache } from '../../formats/write/cell-cache.js';
import { writeResult } from '../../formats/write/write-result.js';
import { Result } from '../../src/execution/result.js';
import { sliceRows } from '../../src/factorisation/rows.js';
import { encodeValues } from '../../src/values/encode.js';
import { random } from '../support/model.js';
import { collector, productOf, resultOf, textOf, upTo } from './results.js';

const TYPES = ['integer', 'real', 'text', 'boolean', 'date', 'timestamp'];
const everyType = resultOf(
  ['i', 'r', 't', 'b', 'd', 's'],
  [[2n ** 70n, 2, 'x', true, 18_720, 1_617_442_200_500_000], TYPES.map(() => null)],
  TYPES,
);
const field = async (text, options) => {
  const written = await textOf(resultOf(['t', 'n'], [[text, 1]]), options);
  return written.slice(written.indexOf('\n') + 1, -3);
};

describe('csv and tsv', () => {
  test('write every type, and NULL as an empty field', async () => {
    const csv = 'i,r,t,b,d,s\n1180591620717411303424,2.0,x,true,2021-04-03,2021-04-03T09:30:00.5\n,,,,,\n';
    expect(await textOf(everyType)).toBe(csv);
    expect(await textOf(everyType, { format: 'tsv' })).toBe(csv.replaceAll(',', '\t'));
  });

  test.each(['', ' a', 'a ', 'a,b', 'a\nb', 'a\rb', '\\N', 'NA', 'N/A', 'NULL', '#a', '\ufeffa'])(
    'quote %j',
    async (text) => expect(await field(text)).toBe(`"${text}"`),
  );

  test('double quotes, and quote no more than they must', async () => {
    expect(await field('say "a"')).toBe('"say ""a"""');
    for (const text of ['a b', 'a;b', 'é', 'NAN', 'a\\N']) expect(await field(text)).toBe(text);
    expect(await field('a,b', { format: 'tsv' })).toBe('a,b');
    expect(await field('a\tb', { format: 'tsv' })).toBe('"a\tb"');
  });

  test('an empty result is its header', async () => {
    expect(await textOf(resultOf(['a', 'b;c'], []))).toBe('a,"b;c"\n');
  });
});

describe('formulas', () => {
  const risky = resultOf(['=name', 'n', 't'], [['a', -1, '=1+1']]);
  const noticesOf = async (result, options = {}) => (await writeResult(result, collector(), options)).notices;

  test('are written unchanged, with one notice that names their places', async () => {
    expect(await textOf(risky)).toBe('=name,n,t\na,-1,=1+1\n');
    const heard = [];
    const notices = await noticesOf(risky, { onNotice: (notice) => heard.push(notice) });
    expect(notices).toEqual([expect.stringMatching(/in the header, column "t" as a formula.*--spreadsheet/)]);
    expect(heard).toEqual(notices);
  });

  test('raise no notice in JSON, as negative numbers, or in rows that are not written', async () => {
    expect(await noticesOf(risky, { format: 'json' })).toEqual([]);
    expect(await noticesOf(resultOf(['n'], [[-1]]))).toEqual([]);
    expect(await noticesOf(resultOf(['t'], [['=1'], ['a']]), { part: '2/2' })).toEqual([]);
  });

  test('--spreadsheet marks the encoding and disarms text, names included', async () => {
    expect(await textOf(risky, { spreadsheet: true })).toBe("\ufeff'=name,n,t\na,-1,'=1+1\n");
    expect(await noticesOf(risky, { spreadsheet: true })).toEqual([]);
    for (const start of '=+-@') expect(await field(`${start}a`, { spreadsheet: true })).toBe(`'${start}a`);
    for (const start of '\t\r') expect(await field(`${start}a`, { spreadsheet: true })).toBe(`"'${start}a"`);
    expect(await field('a;=1', { spreadsheet: true })).toBe('"a;=1"');
  });
});

describe('json and jsonl', () => {
  const lines = [
    '{"i":1180591620717411303424,"r":2.0,"t":"x","b":true,"d":"2021-04-03","s":"2021-04-03T09:30:00.5"}',
    '{"i":null,"r":null,"t":null,"b":null,"d":null,"s":null}',
  ];

  test('write every type, with all the digits of an integer', async () => {
    expect(await textOf(everyType, { format: 'jsonl' })).toBe(`${lines.join('\n')}\n`);
    expect(await textOf(everyType, { format: 'json' })).toBe(`[\n${lines.join(',\n')}\n]\n`);
  });

  test('stay valid with no rows, a repeated first row, or reals that JSON lacks', async () => {
    expect(await textOf(resultOf(['a'], []), { format: 'json' })).toBe('[]\n');
    expect(await textOf(resultOf(['a'], []), { format: 'jsonl' })).toBe('');
    const reals = resultOf(['"'], [[-Infinity], [-Infinity], [NaN]], ['real']);
    expect(JSON.parse(await textOf(reals, { format: 'json' }))).toEqual(
      ['-Infinity', '-Infinity', 'NaN'].map((text) => ({ '"': text })),
    );
  });
});

describe('rows across chunks', () => {
  const plainCsv = (result) =>
    [result.columns.map(({ name }) => name), ...result.tuples()].map((row) => `${row}\n`).join('');
  const expectPlain = async (result) => expect((await textOf(result)) === plainCsv(result)).toBe(true);

  test('cells of every length, in any order of columns', async () => {
    const result = productOf({ a: upTo(40).map((i) => 'é'.repeat(i + 1)), b: [...upTo(100), 5, 5, null], c: upTo(4) });
    await expectPlain(result);
    const { rows } = result;
    const order = [{ attribute: 'c', descending: true, nullsFirst: false }];
    await expectPlain(new Result({ ...rows, order, columns: [...rows.columns, rows.columns[0]] }, null));
  });

  test('runs that repeat with other shared cells, cut anywhere', async () => {
    for (let seed = 0; seed < 150; seed++) {
      const { below, pick } = random(seed);
      const text = () => upTo(pick([1, 1, 2, 9, 9])).reduce((all) => all + pick([...'xyé']), '');
      const column = () => upTo(1 + below(6)).map(() => (below(8) === 0 ? null : text()));
      const { rows } = productOf(Object.fromEntries(upTo(1 + below(4)).map((i) => [`c${i}`, column()])));
      const result = new Result(sliceRows(rows, BigInt(below(4)), rows.count - BigInt(below(2))), null);
      expect(await textOf(result), `seed ${seed}`).toBe(plainCsv(result));
    }
  });

  test('a row that repeats for several chunks', async () => {
    const { rows } = productOf({ a: upTo(300).fill('abcdefghijklmnopqrstuvwxyz'), b: [...upTo(200).fill(1), 2] });
    await expectPlain(new Result(sliceRows(rows, 7n, 60_100n), null));
  });

  test('rows longer than a chunk', async () => {
    await expectPlain(productOf({ a: ['a'.repeat(600_000)], b: ['b', 'c'.repeat(600_000), 'd'] }));
  });

  test('the cache encodes a value once, until it is full and starts afresh', () => {
    const encoded = [];
    const encode = (value) => encoded.push(value) && Buffer.alloc(2 ** 20, value);
    const cache = new CellCache([encodeValues('integer', upTo(40)).dictionary], [encode]);
    const block = new Block();
    for (const code of [0, ...upTo(34), 33, 0]) {
      const end = cache.copy(0, code, block, 0);
      expect([end, block.bytes[0], block.bytes[end - 1]]).toEqual([2 ** 20, code, code]);
    }
    expect(encoded).toEqual([...upTo(34), 0]);
  });
});

import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { encode } from '@msgpack/msgpack';
import { describe, expect, test } from 'vitest';
import { readTable } from '../../formats/read/read-table.js';
import { plain, read, refusal } from './support.js';

const json = (text, options) => read(text, { as: 'data.json', ...options });
const packed = (...rows) => Buffer.concat(rows.map((row) => encode(row, { useBigInt64: true })));
const msgpack = (bytes, options) => read(bytes, { as: 'data', ...options });

describe('JSON', () => {
  test.each([
    '[{"id":1,"t":"x"},{"t":null,"id":2},{},{"ok":true}]',
    '{"id":1,"t":"x"}\r\n\r\n{"t":null,"id":2}\r\n{}\r\n{"ok":true}',
    '\ufeff[\n  {\n    "\\u0069d": 1,\n    "t": "\\u0078"\n  },\n{"id" : 2 } , { } ,{"ok":true}\n]\n',
  ])('%j, under any name', async (text) => {
    const expected = {
      names: ['id', 't', 'ok'],
      rows: [
        [1, 'x', null],
        [2, null, null],
        [null, null, null],
        [null, null, true],
      ],
      notices: '',
    };
    expect(await json(text)).toMatchObject(expected);
    expect(await read(gzipSync(text), { as: 'data' })).toMatchObject(expected);
  });

  test.each([
    ['9007199254740993,-9223372036854775808', 'integer', [9007199254740993n, -9223372036854775808n]],
    ['89441000301122334455,1', 'text', ['89441000301122334455', '1']],
    ['1.0,2', 'real', [1, 2]],
    ['1e+2,NaN,"-Infinity"', 'real', [100, Number.NaN, Number.NEGATIVE_INFINITY]],
    ['"1","007"', 'text', ['1', '007']],
    ['"true"', 'text', ['true']],
    ['"","\\\\N"," x ","NA","\\ud83d\\ude00"', 'text', ['', '\\N', ' x ', 'NA', '😀']],
    ['"2021-04-03"', 'date', ['2021-04-03']],
    ['"2021-04-03T09:30:00.000Z"', 'timestamp', ['2021-04-03T09:30:00']],
    ['1,true,"x"', 'text', ['1', 'true', 'x']],
  ])('%s', async (values, type, expected) => {
    const { types, rows } = await json(
      values
        .split(',')
        .map((value) => `{"v":${value}}\n`)
        .join(''),
    );
    expect([types[0], rows.flat()]).toEqual([type, expected]);
  });

  test('nested values and mixed kinds have notices', async () => {
    const { rows, notices } = await json('{"a": [ 9007199254740993, {"k" : "] \\"\\u00e9"}, [] ], "b": 1}\n{"b": "2"}');
    expect(rows).toEqual([
      ['[9007199254740993,{"k":"] \\"é"},[]]', 1],
      [null, 2],
    ]);
    expect(notices).toMatch(/"a" has nested values.*"b" mixes strings and numbers/s);
  });

  test('any key is a name', async () => {
    expect((await json('{"z":1,"2021":2,"__proto__":3,"Z":4,"":5}')).names).toEqual([
      'z',
      '2021',
      '__proto__',
      'Z_1',
      'column5',
    ]);
  });

  test('--columns and --type', async () => {
    expect(await json('{"a":1,"b":2}', { columns: ['b', 'c', 'a'] })).toMatchObject({ rows: [[2, null, 1]] });
    expect(await json('{"a":1,"b":"2"}', { columns: ['x', 'y'], type: { x: 'text', y: 'real' } })).toMatchObject({
      rows: [['1', 2]],
    });
    expect(await json('[]', { type: { a: 'date' } })).toMatchObject({ names: ['a'], types: ['date'], rows: [] });
    expect((await json('{"a":1}', { delimiter: ';' })).notices).toContain('no use for --delimiter');
    expect(await refusal(json('[\n{"a":1},\n\n{"a":"x"}]', { type: { a: 'integer' } }))).toContain('line 4');
  });

  test.each([
    ['', 'empty'],
    ['[]', 'empty'],
    ['[1,2]', 'line 1: a row, which is an object'],
    ['{"a":1}\n{"a":2,}\n', 'line 2: a key'],
    ['{"a":1}\n{"a":tru}\n', 'line 2: a value'],
    ['{"a":1}\n{"a":"x\n{"a":3}', 'line 2: a string is not closed'],
    ['{"a":1}\r\n{"a":\r\n12', 'line 2: the file ends'],
    ['[{"a":1},\n{"a":2}', 'line 2: the file ends before the array'],
    ['[{"a":1}]\n[{"a":2}]', 'line 2: the end of the file'],
    ['{"a":1,"a":2}', 'twice'],
    ['{"a":"\\ud800"}', 'surrogate'],
    ['{"a":"\\x"}', 'escape'],
    ['{"a":[1}', '"," or "]"'],
    [`{"a":${'['.repeat(100_000)}`, 'LIMIT_EXCEEDED'],
    [Array.from({ length: 2001 }, (_, i) => `{"k${i}":1}`).join('\n'), 'line 2001: there are more than 2,000 columns'],
  ])('refusal %#', async (text, message) => expect(await refusal(json(text))).toContain(message));
});

describe('msgpack-rows', () => {
  test('every kind of value', async () => {
    const long = `\ufeff${'é'.repeat(300)}`;
    const { names, types, rows, notices } = await msgpack(
      packed(
        {
          i: -(2n ** 63n),
          r: 0.5,
          t: long,
          b: true,
          at: new Date(1617442200250),
          n: { k: [1, null, 'x', 2n ** 60n] },
          raw: Uint8Array.of(1, 255),
        },
        { i: -200, r: Number.NaN, t: '1', b: null, at: new Date(-1000) },
        { i: 70_000, at: new Date(1000), u: 2n ** 64n - 1n },
      ),
    );
    expect(names).toEqual(['i', 'r', 't', 'b', 'at', 'n', 'raw', 'u']);
    expect(types).toEqual(['integer', 'real', 'text', 'boolean', 'timestamp', 'text', 'text', 'text']);
    expect(rows).toEqual([
      [-(2n ** 63n), 0.5, long, true, '2021-04-03T09:30:00.25', '{"k":[1,null,"x",1152921504606846976]}', '01ff', null],
      [-200, Number.NaN, '1', null, '1969-12-31T23:59:59', null, null, null],
      [70_000, null, null, null, '1970-01-01T00:00:01', null, null, '18446744073709551615'],
    ]);
    expect(notices).toMatch(/"u" stays text.*nested.*hexadecimal/s);
  });

  test('a whole float is a real', async () => {
    expect((await msgpack(encode({ a: 1 }, { forceIntegerToFloat: true }))).types).toEqual(['real']);
  });

  test('refusals name the row', async () => {
    expect(await refusal(msgpack(packed({ a: 1 }, { a: 'xyz' }).subarray(0, -1)))).toContain('row 2: the file ends');
    expect(await refusal(msgpack(packed({ a: 1 }, [1])))).toContain('row 2: the row is not a map');
    expect(await refusal(msgpack(Buffer.from('81a161dbffffffff', 'hex')))).toMatch(/^LIMIT_EXCEEDED/);
    expect(await refusal(msgpack(packed({ a: 1 }), { format: 'parquet' }))).toContain('--format');
  });
});

test.each([
  ['jsonl', (rows) => Buffer.from(rows.map((row) => `${JSON.stringify(row)}\r\n`).join(''))],
  ['json', (rows) => Buffer.from(JSON.stringify(rows, null, 1))],
  ['msgpack-rows', (rows) => packed(...rows)],
])('%s rows may be cut anywhere by chunks', async (format, write) => {
  const rows = Array.from({ length: 6000 }, (_, i) => ({
    i,
    r: -i - 0.5,
    t: `é"${i}`,
    n: [i, null],
    b: i % 2 === 0,
  }));
  const bytes = write(rows);
  const chunks = Array.from({ length: Math.ceil(bytes.length / 1009) }, (_, i) =>
    bytes.subarray(i * 1009, (i + 1) * 1009),
  );
  const table = plain(await readTable(Readable.from(chunks), { format }));
  expect(table.rows.join('\n')).toBe(rows.map(({ i, r, t, n, b }) => [i, r, t, JSON.stringify(n), b]).join('\n'));
});

test('the notice of a repeated key names only a flag that JSON takes', async () => {
  const { names, notices } = await json('[{"a":1,"A":2}]');
  expect(names).toEqual(['a', 'A_1']);
  expect(notices).toMatch(/Use --columns to choose the names\.$/);
});

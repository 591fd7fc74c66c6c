import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadEncoder } from '../../formats/write/load-encoder.js';
import { estimateBytes } from '../../formats/write/size-guard.js';
import { writeResult } from '../../formats/write/write-result.js';
import { random } from '../support/model.js';
import { scratch } from '../support/scratch.js';
import { bytesOf, collector, productOf, resultOf, textOf, upTo } from './results.js';

const failure = (code, pattern) => ({ code, message: expect.stringMatching(pattern) });
const small = resultOf(['a'], [[1], [2]]);

describe('options', () => {
  test.each([
    [{ fromat: 'csv' }, /no option "fromat"\. Did you mean "format"/],
    [{ format: 'parqet' }, /Did you mean "parquet"/],
    [{ format: 'constructor' }, /no output format/],
    [{ format: null }, /must be text/],
    [{ spreadsheet: 'yes' }, /true or false/],
    [{ spreadsheet: true, format: 'json' }, /for csv and tsv/],
    [{ signal: {} }, /AbortSignal/],
    [{ part: 2 }, /such as '2\/8'/],
    ...['0/4', '5/4', '1/0', '1', '-1/4', '1.5/4', '1/4/8', ''].map((part) => [{ part }, /from 1 to N/]),
    ['csv', /must be an object/],
  ])('%j is refused, and no file is made', async (options, pattern) => {
    const directory = scratch();
    await expect(writeResult(small, join(directory, 'out'), options)).rejects.toMatchObject(
      failure('BAD_OPTION', pattern),
    );
    expect(readdirSync(directory)).toEqual([]);
  });

  test('so is what is not a result, or not a destination', async () => {
    await expect(writeResult(Promise.resolve(small), collector())).rejects.toMatchObject(
      failure('BAD_OPTION', /awaited/),
    );
    for (const destination of ['', undefined, 1, {}]) {
      await expect(writeResult(small, destination)).rejects.toMatchObject(failure('BAD_OPTION', /path of a file/));
    }
  });

  test('progress rises to the exact total', async () => {
    const reports = [];
    const onProgress = (progress) => reports.push(progress);
    await writeResult(productOf({ a: upTo(500), b: upTo(500) }), join(scratch(), 'rows.csv'), { onProgress });
    const done = reports.map((report) => report.done);
    expect(new Set(done).size).toBeGreaterThan(3);
    expect(done).toEqual(done.toSorted((a, b) => a - b));
    expect(reports.at(-1)).toEqual({ phase: 'writing rows.csv', done: 250_000, total: 250_000, unit: 'rows' });
  });
});

describe('parts', () => {
  test('any N parts are near-equal, and together exactly the whole', async () => {
    for (let seed = 0; seed < 40; seed++) {
      const { below, pick } = random(seed);
      const values = () => upTo(1 + below(5)).map(() => pick([1, 2, 3, null]));
      const result = productOf({ a: values(), b: values(), c: values() });
      const parts = pick([1, 2, 3, 7, 20]);
      const texts = [];
      for (const i of upTo(parts)) texts.push(await textOf(result, { format: 'jsonl', part: `${i + 1}/${parts}` }));
      expect(texts.join('')).toBe(await textOf(result, { format: 'jsonl' }));
      const lengths = texts.map((text) => text.split('\n').length);
      expect(Math.max(...lengths) - Math.min(...lengths)).toBeLessThanOrEqual(1);
    }
  });

  test('a part far past 2^53 rows is found by skipping, and has its own header', async () => {
    const huge = productOf(Object.fromEntries([...'abcdefg'].map((name) => [name, upTo(1000)])));
    const parts = 5n * 10n ** 20n;
    expect(await textOf(huge, { part: `${parts - 1n}/${parts}` })).toBe(
      'a,b,c,d,e,f,g\n999,999,999,999,999,999,996\n999,999,999,999,999,999,997\n',
    );
  });
});

describe('integers that a format cannot hold', () => {
  const sums = resultOf(['total'], [[1], [2n ** 64n]]);

  test.each(['parquet', 'msgpack-rows'])('%s refuses them by name, but only if they are written', async (format) => {
    const directory = scratch();
    const path = join(directory, `sums.${format}`);
    const refusal = failure('BAD_VALUE', new RegExp(`"total".*18446744073709551616.*${format}`));
    await expect(writeResult(sums, path)).rejects.toMatchObject(refusal);
    await expect(writeResult(resultOf(['n'], [[-(2n ** 63n) - 1n]]), path)).rejects.toMatchObject({
      code: 'BAD_VALUE',
    });
    expect(readdirSync(directory)).toEqual([]);
    expect((await writeResult(sums, path, { part: '1/2' })).rows).toBe(1n);
  });

  test('the limit of parquet is signed, and that of msgpack-rows is not', async () => {
    const result = resultOf(['n'], [[2n ** 63n]]);
    await expect(bytesOf(result, { format: 'parquet' })).rejects.toMatchObject({ code: 'BAD_VALUE' });
    expect((await bytesOf(result, { format: 'msgpack-rows' })).toString('hex')).toBe('81a16ecf8000000000000000');
  });
});

describe('the guard on size', () => {
  const huge = productOf(Object.fromEntries([...'abcdefgh'].map((name) => [name, upTo(1000)])));

  test.each(['csv', 'jsonl', 'msgpack-rows', 'csv.gz', 'parquet'])(
    'refuses a %s that no disk holds',
    async (extension) => {
      const directory = scratch();
      const onProgress = () => expect.fail('started to write');
      await expect(writeResult(huge, join(directory, `rows.${extension}`), { onProgress })).rejects.toMatchObject(
        failure('LIMIT_EXCEEDED', /1(,000){8} rows take about [\d,.]+ EB.*free.*--part.*msgpack/),
      );
      expect(readdirSync(directory)).toEqual([]);
    },
  );

  test('lets the same rows through as msgpack, as a part, or into a pipe', async () => {
    const directory = scratch();
    await writeResult(huge, join(directory, 'rows.msgpack'));
    expect(statSync(join(directory, 'rows.msgpack')).size).toBeLessThan(100_000);
    expect((await writeResult(huge, join(directory, 'rows.csv'), { part: `1/${10n ** 20n}` })).rows).toBe(10_000n);
    const control = new AbortController();
    const options = { signal: control.signal, onProgress: () => control.abort() };
    await expect(writeResult(huge, collector(), options)).rejects.toMatchObject({ code: 'ABORTED' });
  });

  test('estimates rows of uneven length to within a tenth', async () => {
    const result = productOf({ a: upTo(300).map((i) => 'x'.repeat(1 + (i * i) / 1000) + i), b: upTo(100) });
    const encoder = await loadEncoder('json');
    const planned = { rows: result.rows, encode: encoder, gzip: false };
    const estimate = await estimateBytes(planned, { stretches: 16, rowsEach: 100 });
    expect(Math.abs(estimate / (await bytesOf(result, { format: 'json' })).length - 1)).toBeLessThan(0.1);
  });
});

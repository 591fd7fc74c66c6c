import { expect, onTestFinished, test } from 'vitest';
import { open } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

test('a given f-tree is kept even where discovery found columns to be independent', async () => {
  const store = await open(`${scratch()}/store`, { create: true });
  onTestFinished(() => store.close());
  const pairs = [1, 2].flatMap((k) => ['x', 'y'].map((a) => ({ k, a })));
  expect((await store.import('r', pairs)).ftree).toMatch(/^\w,\w$/);
  await store.import(
    's',
    [10, 20, 20, 30].map((b) => ({ k: b < 30 ? 1 : 2, b })),
  );
  const join = 'SELECT * FROM r JOIN s USING (k)';
  const rowsOf = async (sql) => [...(await store.query(`${sql} ORDER BY k, a, b`)).tuples()];
  const notices = [];
  const compile = (ftree) => store.compile('j', join, { ftree, replace: true, onNotice: (line) => notices.push(line) });

  for (const [ftree, singletons] of [
    ['k(a,b)', 9],
    ['k(b,a)', 9],
    ['b(k(a))', 12],
    ['a(k(b))', 12],
    ['a(b(k))', 14],
    ['k(b),a', 7],
  ]) {
    expect(await compile(ftree)).toMatchObject({ ftree, singletons, rows: 8n });
    expect(await rowsOf('SELECT * FROM j')).toEqual(await rowsOf(join));
  }
  expect(notices).toEqual([]);
  expect(await compile('k(a(b))')).toMatchObject({ ftree: 'k(a,b)' });
  expect(notices).toEqual([expect.stringContaining('normalised to k(a,b)')]);
  expect(await store.verify()).toEqual({ ok: true, problems: [] });
});

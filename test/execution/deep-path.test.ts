import { expect, onTestFinished, test } from 'vitest';
import { open } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

async function emptyStore() {
  const store = await open(`${scratch()}/store`, { create: true });
  onTestFinished(() => store.close());
  return store;
}

test('the widest table is imported over a given path, and aggregated', async () => {
  const columns = Array.from({ length: 2000 }, (_, i) => `c${i}`);
  const ftree = `${columns.join('(')}${')'.repeat(columns.length - 1)}`;
  const rows = [0, 1, 2].map((row) => columns.map((_, i) => (row * i + row) % 5));
  const store = await emptyStore();
  expect(await store.import('w', rows, { columns, ftree })).toMatchObject({ ftree, rows: 3n });
  const total = rows.reduce((sum, row) => sum + row[1998] * row[0], 0);
  expect([...(await store.query('SELECT sum(c1998 * c0) FROM w')).tuples()]).toEqual([[total]]);
});

test('work that runs out of stack is refused, and the store goes on', async () => {
  const store = await emptyStore();
  await store.import('t', [{ a: 1 }]);
  const onProgress = () => 1 + onProgress();
  await expect(store.query('SELECT a FROM t', [], { onProgress })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  expect([...(await store.query('SELECT a FROM t'))]).toEqual([{ a: 1 }]);
});

import { expect, onTestFinished, test } from 'vitest';
import { open } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

test('a short page is taken before columns of different branches are combined', async () => {
  const store = await open(`${scratch()}/store`, { create: true, memoryLimit: 2 ** 26 });
  onTestFinished(() => store.close());
  await store.import(
    'h',
    Array.from({ length: 100 }, (_, v) => ({ v })),
  );
  const sql = 'SELECT a.v, b.v, c.v, d.v, e.v, a.v + b.v + c.v + d.v + e.v FROM h a, h b, h c, h d, h e WHERE e.v > 90';
  const page = async (clause) => [...(await store.query(`${sql} ${clause}`)).tuples()];
  const whole = await page('LIMIT 24');
  expect(new Set(whole.map(String)).size).toBe(24);
  for (const [a, b, c, d, e, total] of whole) expect([e > 90, total]).toEqual([true, a + b + c + d + e]);
  expect([...(await page('LIMIT 12')), ...(await page('LIMIT 12 OFFSET 12'))].sort()).toEqual(whole.sort());
  expect(await page('LIMIT 12 OFFSET 899999995')).toHaveLength(5);
});

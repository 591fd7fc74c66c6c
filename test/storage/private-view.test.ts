import { readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { inPrivateView } from '../../src/storage/files/private-view.js';
import { scratch } from '../support/scratch.js';

const never = () => false;

test('a view goes in the first place where it works, and is removed', async () => {
  const [full, roomy] = [scratch(), scratch()];
  const open = async (view) => {
    writeFileSync(join(view, 'CURRENT'), '');
    if (dirname(view) === full) throw new Error('no room');
    return dirname(view);
  };
  expect(await inPrivateView(open, never, [join(full, 'missing'), full, roomy])).toBe(roomy);
  await expect(inPrivateView(open, () => true, [full, roomy])).rejects.toThrow('no room');
  expect([readdirSync(full), readdirSync(roomy)]).toEqual([[], []]);
});

test('with no place for a view, the error says what to set', async () => {
  await expect(inPrivateView(async () => {}, never, [join(scratch(), 'missing')])).rejects.toMatchObject({
    code: 'IO_ERROR',
    message: expect.stringContaining('Set TMPDIR'),
  });
});

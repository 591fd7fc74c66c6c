import { existsSync, openSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { ENDLESS, groceryShop, run, start } from './fdb.js';

const directory = groceryShop();
const MANY_ROWS = 'SELECT * FROM numbers a, numbers b, numbers c LIMIT 50000000';
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

test('a closed pipe ends the command quietly', async () => {
  const { child, ended } = start(directory, ['query', 'shop.fdb', MANY_ROWS]);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test.runIf(existsSync('/dev/full'))('output that cannot be written is an error', () => {
  for (const args of [
    ['list', 'shop.fdb'],
    ['export', 'shop.fdb', 'orders'],
  ]) {
    const { status, stderr } = run(directory, args, { stdio: ['ignore', openSync('/dev/full', 'w'), 'pipe'] });
    expect({ status, errors: stderr.match(/^error: /gm).length }).toEqual({ status: 1, errors: 1 });
  }
});

test.each(['SIGINT', 'SIGTERM'])('%s during an export leaves no file', async (signal) => {
  const before = readdirSync(directory);
  const { child, ended } = start(directory, ['query', 'shop.fdb', MANY_ROWS, '--output', 'rows.csv.gz']);
  await eventually(() => expect(readdirSync(directory)).not.toEqual(before));
  child.kill(signal);
  expect(await ended).toMatchObject({ signal, stderr: '' });
  expect(readdirSync(directory)).toEqual(before);
});

test('Ctrl-C during an import leaves no store', async () => {
  const { child, ended } = start(directory, ['import', 'new.fdb', '-', '--name', 't']);
  // More than a pipe holds, so the command is reading by the time that this is written.
  await new Promise((resolve) => child.stdin.write(`a,b\n${'1,2\n'.repeat(200_000)}`, resolve));
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ signal: 'SIGINT', stderr: '' });
  expect(existsSync(join(directory, 'new.fdb'))).toBe(false);
});

test.each(['SIGINT', 'SIGTERM'])('%s breaks into a long query of a script', async (signal) => {
  const { child, seen, ended } = start(directory, ['shell', 'shop.fdb']);
  child.stdin.end(`SELECT count(*) AS n FROM numbers;\n${ENDLESS};\nSELECT count(*) AS later FROM orders;\n`);
  await eventually(() => expect(seen.stdout).toContain('2000'));
  await sleep(300);
  child.kill(signal);
  expect(await ended).toMatchObject({ signal, stdout: 'n\n2000\n' });
  expect(seen.stderr.replace(/^notice: Streaming.*\n/, '')).toBe('');
});

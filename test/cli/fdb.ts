import { spawn, spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { bundleCommand } from '../../scripts/bundle-command.mjs';
import { root, scratch } from '../support/scratch.js';

// Nothing here uses TLS, and Node.js would read these certificates at the start of every process.
delete process.env.NODE_EXTRA_CA_CERTS;

/** The command as it is shipped. It lies under node_modules, where it finds what is not bundled. */
const bin = scratch(join(root, 'node_modules/.cache'));
await bundleCommand(bin);
export const program = join(bin, 'fdb.js');

const DELIVERIES = 'SELECT * FROM orders NATURAL JOIN store NATURAL JOIN disp';
/** Takes hours: no operator covers the condition, and the product has 8 billion rows. */
export const ENDLESS = 'SELECT count(*) FROM numbers a, numbers b, numbers c WHERE (a.n * b.n + c.n) % 7 = 3';

/** A directory with the grocery files, and shop.fdb with those tables, `deliveries` and `numbers`. */
export function groceryShop() {
  const directory = scratch();
  cpSync(join(root, 'fixtures/grocery'), directory, { recursive: true });
  writeFileSync(join(directory, 'numbers.csv'), ['n', ...Array(2000).keys()].join('\n'));
  expect(run(directory, ['import', 'shop.fdb', 'orders.csv', 'store.csv', 'disp.csv', 'numbers.csv']).status).toBe(0);
  expect(run(directory, ['compile', 'shop.fdb', 'deliveries', DELIVERIES]).status).toBe(0);
  return directory;
}

export function run(cwd, args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [program, ...args], {
    cwd,
    encoding: 'utf8',
    timeout: 100_000,
    ...options,
  });
  return { status, stdout, stderr };
}

/** Starts a process, and gathers what it writes. */
export function start(cwd, args, { file = process.execPath, env = {} } = {}) {
  const child = spawn(file, file === process.execPath ? [program, ...args] : args, {
    cwd,
    env: { ...process.env, ...env },
  });
  const seen = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      seen[stream] += text;
    });
  }
  const ended = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, ...seen })));
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, seen, ended };
}

/** Every file under a directory, with its content. */
export function snapshot(directory) {
  const files = readdirSync(directory, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(path, 'base64')]));
}

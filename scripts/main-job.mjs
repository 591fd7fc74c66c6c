// `npm start`: the main job through the real command, in a temporary directory.
// To try an installed copy, give the path of its `fdb`.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { generateTables } from './generate-tables.mjs';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const command = realpathSync(process.argv[2] ?? inProject('dist/bin/fdb.js'));
const directory = mkdtempSync(join(tmpdir(), 'fdb-main-job-'));

function run(args, output) {
  const options = { cwd: directory, stdio: ['ignore', output, 'inherit'], encoding: 'utf8' };
  const { status, signal, stdout } = spawnSync(process.execPath, [command, ...args], options);
  if (status !== 0) throw new Error(`fdb ${args[0]} ended with ${signal ?? `exit status ${status}`}.`);
  return stdout;
}

function fdb(...args) {
  console.log(`\n$ fdb ${args.map((arg) => (/^[\w./-]+$/.test(arg) ? arg : `"${arg}"`)).join(' ')}`);
  run(args, 'inherit');
}

function query(store, sql) {
  fdb('query', store, sql, ...(process.stdout.isTTY ? [] : ['--format', 'table']));
}

function groceries() {
  console.log("# 1. The paper's grocery tables: import, compile, query, export");
  cpSync(inProject('fixtures/grocery'), directory, { recursive: true });
  fdb('import', 'shop.fdb', 'orders.csv', 'store.csv', 'disp.csv', 'produce.csv', 'serve.csv');
  fdb('compile', 'shop.fdb', 'deliveries', 'SELECT * FROM orders NATURAL JOIN store NATURAL JOIN disp');
  fdb('describe', 'shop.fdb', 'deliveries');
  query('shop.fdb', "SELECT oid, item, location FROM deliveries WHERE dispatcher = 'Yasemin'");
  fdb('export', 'shop.fdb', 'deliveries', '--format', 'csv');
}

function aBillionRows() {
  console.log('\n# 2. Generated tables whose join has over a billion rows');
  const expected = generateTables(directory);
  fdb('import', 'music.fdb', 'fans.csv', 'songs.csv', 'concerts.csv');
  fdb('compile', 'music.fdb', 'offers', 'SELECT * FROM fans NATURAL JOIN songs NATURAL JOIN concerts');
  fdb('describe', 'music.fdb', 'offers');
  query('music.fdb', 'SELECT city, count(*) AS n FROM offers WHERE year >= 2020 GROUP BY city ORDER BY n DESC LIMIT 5');

  const counted = run(['query', 'music.fdb', 'SELECT count(*) AS n FROM offers', '--format', 'csv'], 'pipe');
  if (counted.trim().split(/\s+/)[1] !== String(expected))
    throw new Error(`Expected ${expected} rows, but got ${counted}`);
  console.log(
    `\nThe join has ${expected.toLocaleString('en')} rows, as the generator worked out, and was never flattened.`,
  );
}

// Ctrl-C reaches the running command too. Its end is reported below, and the directory is removed.
process.on('SIGINT', () => {});
try {
  groceries();
  aBillionRows();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(directory, { recursive: true, force: true });
}

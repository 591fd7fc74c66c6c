import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { root, scratch } from '../support/scratch.js';
import { groceryShop, run, snapshot } from './fdb.js';

const directory = groceryShop();
const fdb = (...args) => run(directory, args);
const path = (name) => join(directory, name);
const failure = (status, message) => ({ status, stdout: '', stderr: expect.stringMatching(message) });

test('--version, and help for a command line with no command', () => {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(fdb('--version')).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  expect(fdb()).toEqual(failure(2, /^Usage: fdb COMMAND/));
  expect(fdb('help', 'export')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Usage: fdb export STORE NAME'),
  });
});

test('the completion script calls back, and gets stored names', () => {
  expect(fdb('completion').stdout).toContain('fdb --get-yargs-completions');
  expect(fdb('--get-yargs-completions', 'fdb', 'describe', 'shop.fdb', 'd').stdout).toBe('deliveries\ndisp\n');
});

test('names, parameters and SQL arrive as they were typed', () => {
  const imported = run(directory, ['import', 'new/codes.fdb', '-', '--name', '007', '--no-trim'], {
    input: 'code,n\n007,-5\n7,-5\n 8,1\n',
  });
  expect(imported).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^007: 3 rows, \d stored values, .*little gain\)\.\n$/),
  });
  const sql = `-- a comment\nSELECT code FROM "007" WHERE code = $1 AND n = $2 OR code = ' 8' ORDER BY 1`;
  expect(fdb('query', 'new/codes.fdb', sql, '--param', '007', '--param', '-5', '--format', 'jsonl')).toEqual({
    status: 0,
    stdout: '{"code":" 8"}\n{"code":"007"}\n',
    stderr: '',
  });
});

test('--file reads UTF-16 too, --quiet prints nothing, and a count past 2^53 keeps its digits', () => {
  const columns = [...'abcdef'];
  const sql = `SELECT ${columns.map((name) => `${name}.n AS ${name}`)} FROM ${columns.map((name) => `numbers ${name}`)} WHERE a.n > 0;`;
  writeFileSync(path('huge.sql'), `\ufeff${sql}`, 'utf16le');
  expect(fdb('-q', 'compile', 'shop.fdb', 'huge', '--file', 'huge.sql')).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(fdb('describe', 'shop.fdb', 'huge', '--json').stdout).toContain(`"rows": ${1999n * 2000n ** 5n},`);
});

describe('a failed import', () => {
  writeFileSync(path('ragged.csv'), 'a,b\n1,2\n3,4\n5,6,7\n8,9\n');

  test('leaves no store at a new path, and an empty directory empty', () => {
    expect(fdb('import', 'a/b.fdb', 'serve.csv', 'ragged.csv')).toEqual(failure(1, /^error: .*ragged\.csv.*line 4/));
    expect(fdb('import', 'a/b.fdb', 'orders.csv', '--ftree', 'oid,item')).toEqual(failure(1, /f-tree/));
    expect(existsSync(path('a'))).toBe(false);
    mkdirSync(path('empty'));
    expect(fdb('import', 'empty', 'orders.csv', '--ftree', 'oid(nothing)').status).toBe(1);
    expect(readdirSync(path('empty'))).toEqual([]);
  });

  test('of several files leaves the store as it was', () => {
    const before = snapshot(path('shop.fdb'));
    expect(fdb('import', 'shop.fdb', 'serve.csv', 'orders.csv', 'ragged.csv', '--replace').status).toBe(1);
    expect(fdb('import', 'shop.fdb', 'serve.csv', 'orders.csv')).toEqual(failure(1, /already has "orders".*--replace/));
    expect(fdb('import', 'shop.fdb', 'serve.csv', 'old/Serve.tsv')).toEqual(failure(2, /would both be called/));
    expect(snapshot(path('shop.fdb'))).toEqual(before);
  });
});

describe('exit status', () => {
  test('1 for a bad query or store, with no stack trace', () => {
    const unknown = fdb('query', 'shop.fdb', 'SELECT itme FROM orders');
    expect(unknown).toEqual(failure(1, /^error: .*Did you mean "item"\?/));
    expect(unknown.stderr).not.toMatch(/^\s+at /m);
    expect(fdb('shell', 'nowhere.fdb')).toEqual(failure(1, /no store at nowhere\.fdb/));
    expect(existsSync(path('nowhere.fdb'))).toBe(false);
  });

  test('2 for bad usage', () => {
    expect(fdb('qeury', 'shop.fdb')).toEqual(failure(2, /no command "qeury"\. Did you mean "query"\?/));
    expect(fdb('query', 'shop.fdb')).toEqual(failure(2, /SQL is missing/));
    expect(fdb('export', 'shop.fdb', 'orders', '--part', '0/2')).toEqual(failure(2, /--part takes I\/N/));
  });

  test('3 for damage', () => {
    const damaged = scratch();
    cpSync(path('shop.fdb'), join(damaged, 'shop.fdb'), { recursive: true });
    const tables = Object.keys(snapshot(damaged)).filter((file) => file.endsWith('.ldb'));
    for (const file of tables) writeFileSync(file, Buffer.alloc(statSync(file).size));
    expect(run(damaged, ['verify', 'shop.fdb'])).toEqual(
      failure(3, /"orders" is damaged[\s\S]*"deliveries" is damaged/),
    );
    expect(run(damaged, ['export', 'shop.fdb', 'orders'])).toEqual(failure(3, /"orders" is damaged/));
  });
});

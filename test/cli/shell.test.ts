import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { ENDLESS, groceryShop, program, run, start } from './fdb.js';

const directory = groceryShop();
const script = (input, ...flags) => run(directory, ['shell', 'shop.fdb', '--quiet', ...flags], { input });

test('a script imports, compiles, queries, exports, refreshes and drops', () => {
  const { status, stdout, stderr } = script(`\ufeff.import produce.csv serve.csv\r
.compile supplies
  SELECT * FROM produce
  NATURAL JOIN serve;
SELECT count(*) AS n
FROM supplies;
.export supplies --output supplies.msgpack
.import supplies.msgpack --name copy
.format jsonl
.query SELECT DISTINCT supplier FROM copy WHERE item = $1 --param Melon
.import serve.csv --replace
.list
.refresh supplies
.drop copy
.list
.verify
SELECT count(*) AS last FROM supplies`);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^n\n6\n{"supplier":"Byzantium"}\n[\s\S]*\n{"last":6}\n$/);
  expect(
    stdout
      .match(/^(supplies|copy) .*/gm)
      .map((line) => line.replace(/ .*B +/, ' '))
      .sort(),
  ).toEqual(['copy compiled', 'supplies compiled', 'supplies stale: serve replaced']);
});

test('a script goes on after an error, says where it was, and fails in the end', () => {
  const input = 'SELECT 1 AS a;\n\nSELECT *\nFROM nothing;\nSELECT 2 AS b;\n.quit\nSELECT 3 AS c;\n';
  const stderr = expect.stringMatching(/^error: line 3 of the script: .*"nothing"/);
  expect(script(input)).toEqual({ status: 1, stdout: 'a\n1\nb\n2\n', stderr });
  expect(script(input, '--bail')).toEqual({ status: 1, stdout: 'a\n1\n', stderr });
});

test('the bundle has what every format, encoding and function needs', () => {
  const files = ['t.parquet', 't.msgpack', 't.rows', 't.json.gz', 't.tsv'];
  writeFileSync(join(directory, 'latin.csv'), 'word,price\ncrème,1\nbrûlée,2\n', 'latin1');
  const lines = files.flatMap((file) => [
    `.export latin -o ${file} ${file === 't.rows' ? '--format msgpack-rows' : ''}`,
    `.import ${file} --name t --replace`,
    "SELECT word FROM t WHERE regexp_matches(word, '^c.è');",
  ]);
  const { status, stdout } = script(['.import latin.csv', ...lines, '.format table', "SELECT '名' AS w;"].join('\n'));
  expect(status).toBe(0);
  expect(stdout).toMatch(/^(word\ncrème\n){5}┌[\s\S]*│ text │[\s\S]*│ 名 {3}│/);
});

test('common slips get their remedy', () => {
  const { status, stderr } = script(
    '.export orders o.csv\n.query daily.sql\n.query SELECT 1 --param x\n.import - --name t',
  );
  expect(status).toBe(2);
  expect(stderr).toMatch(
    /with --output[\s\S]*use --file daily.sql[\s\S]*SQL has no \$1[\s\S]*itself reading standard input/,
  );
});

/** util-linux's `script` gives a command a real terminal. */
const hasTerminal = /util-linux/.test(spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout ?? '');

test.runIf(hasTerminal)(
  'on a terminal it completes, times, survives errors and Ctrl-C, and keeps history',
  async () => {
    const history = join(directory, 'history');
    const line = `stty cols 80 rows 24; exec "${process.execPath}" "${program}" shell shop.fdb`;
    const env = { FDB_HISTORY: history, NO_COLOR: '1', TERM: 'xterm', SHELL: '/bin/sh' };
    const { child, seen, ended } = start(directory, ['-qfec', line, '/dev/null'], { file: 'script', env });
    const type = async (keys, answer) => {
      const from = seen.stdout.length;
      child.stdin.write(keys);
      await vi.waitFor(() => expect(seen.stdout.slice(from)).toMatch(answer), { timeout: 60_000, interval: 5 });
    };
    await type('', /fdb> /);
    await type('SELECT count(*)\r', /\.\.\.> /);
    await type('FROM deliv', /deliv/);
    await type('\t', /eries/);
    await type(';\r', /│ +14 │[\s\S]*Time: [\s\S]*fdb> /);
    await type('\x1b[A', /SELECT count\(\*\) FROM deliveries;/);
    await type('\x03', /\^C[\s\S]*fdb> /);
    await type('SELECT nothing;\r', /error: [\s\S]*fdb> /);
    await type(`${ENDLESS};\r`, /\n/);
    await sleep(300);
    await type('\x03', /Stopped\.[\s\S]*fdb> /);
    await type('SELECT max(n) FROM numbers;\r', /1999[\s\S]*fdb> /);
    child.stdin.write('\x04');
    expect((await ended).status).toBe(0);
    expect(seen.stdout).not.toMatch(/\[\d+m/);
    expect(readFileSync(history, 'utf8').split('\n').slice(0, 2)).toEqual([
      'SELECT count(*) FROM deliveries;',
      'SELECT nothing;',
    ]);
  },
);

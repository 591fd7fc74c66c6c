import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bundle, root, scratch } from '../support/scratch.js';

const program = bundle('bench/main.ts');
const sample = join(root, 'fixtures/workload.json');

/** Runs the program with docs, results and a temporary directory of its own. */
function bench(...args) {
  const directory = scratch();
  const [docs, results, temporary] = ['docs', 'results', 'tmp'].map((name) => join(directory, name));
  mkdirSync(temporary);
  cpSync(join(root, 'docs/benchmarks.md'), join(docs, 'benchmarks.md'));
  const run = spawnSync(process.execPath, [program, ...args, '--quick', '--docs', docs, '--results', results], {
    encoding: 'utf8',
    env: { ...process.env, TMPDIR: temporary },
  });
  expect(readdirSync(temporary)).toEqual([]);
  return { ...run, docs, page: readFileSync(join(docs, 'benchmarks.md'), 'utf8') };
}

function editedSample(edit) {
  const directory = scratch();
  const workload = JSON.parse(readFileSync(sample, 'utf8'));
  edit(workload.grocery);
  cpSync(join(root, 'fixtures/grocery'), join(directory, 'grocery'), { recursive: true });
  writeFileSync(join(directory, 'workload.json'), JSON.stringify(workload));
  return join(directory, 'workload.json');
}

test('it runs a workload beside DuckDB, prints ratios and targets, and rewrites the docs', () => {
  const workload = editedSample(({ queries }) => {
    queries[2].name = '<b>|places';
  });
  const { status, stdout, stderr, page, docs } = bench(workload, '--only', 'compile,queries', '--report');
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/^deliveries +14 .*×/m);
  expect(stdout).toMatch(/^Repeated queries, the median of 3 .*× +(met|MISSED)$/m);
  expect(page).toMatch(/<!-- figures: queries -->\n\nFrom a --quick run/);
  expect(page).toMatch(/^\| \\<b>\\\|places \| [\d.]+ m?s \| .* \| no \|$/m);
  expect(readFileSync(join(docs, 'charts/queries.svg'), 'utf8')).toContain('grocery: &lt;b&gt;|places');
});

test('a wrong recorded answer fails the run, and leaves the docs alone', () => {
  const workload = editedSample(({ queries }) => {
    queries[1].answer[2][1] = '4';
  });
  const { status, stderr, page } = bench(workload, '--only', 'queries', '--report');
  expect(status).toBe(1);
  expect(stderr).toContain(
    'by-person: fdb disagrees with the recorded answer: row 3 is ["Volkan","3"], not ["Volkan","4"]',
  );
  expect(page).toBe(readFileSync(join(root, 'docs/benchmarks.md'), 'utf8'));
});

test('a faulty workload file is refused with the place of the fault', () => {
  const { status, stderr } = bench(
    editedSample(({ compiled }) => {
      compiled[1].rows = 'many';
    }),
  );
  expect(status).toBe(1);
  expect(stderr).toContain('grocery.compiled[1].rows must be the number of rows');
});

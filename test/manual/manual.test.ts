import { execFileSync, spawnSync } from 'node:child_process';
import {
  closeSync,
  cpSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { root, scratch } from '../support/scratch.js';
import { blocksOf, commandsOf, expectedLogs, outputMatches, withoutMeasurements } from './page.js';

const read = (page) => readFileSync(join(root, page), 'utf8');
const allPages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);

const updating = process.env.FDB_UPDATE_MANUAL === '1';

/** Under node_modules, where the package finds its dependencies. */
const project = scratch(join(root, 'node_modules/.cache'));
const installed = join(project, 'node_modules/factorised-db');

beforeAll(() => {
  execFileSync(process.execPath, [join(root, 'scripts/build.mjs'), installed]);
  cpSync(join(root, 'package.json'), join(installed, 'package.json'));
  mkdirSync(join(project, 'bin'));
  symlinkSync(join(installed, 'dist/bin/fdb.js'), join(project, 'bin/fdb'));
});

function newDirectory() {
  const directory = scratch(project);
  cpSync(join(root, 'fixtures'), join(directory, 'fixtures'), { recursive: true });
  return directory;
}

function runInTerminal(command, cwd) {
  const transcript = join(project, 'transcript');
  const output = openSync(transcript, 'w');
  const env = {
    ...process.env,
    PATH: join(project, 'bin') + delimiter + process.env.PATH,
    NODE_OPTIONS: `--require ${JSON.stringify(join(root, 'test/manual/as-terminal.cjs'))}`,
    TRANSCRIPT: transcript,
    TERM: 'dumb',
    NODE_EXTRA_CA_CERTS: undefined,
  };
  const { status } = spawnSync('sh', ['-c', command], { cwd, env, stdio: ['ignore', output, output] });
  closeSync(output);
  return { status, output: readFileSync(transcript, 'utf8') };
}

function runCommands(page, cwd) {
  for (const { command, output: expected } of blocksOf(read(page), ['console']).flatMap(commandsOf)) {
    const { status, output } = runInTerminal(command, cwd);
    if (!outputMatches(expected, output)) {
      if (!updating) expect.soft(output, command).toBe(expected);
      else
        writeFileSync(
          join(root, page),
          read(page).replace(`${command}\n${expected}`, () => `${command}\n${output}`),
        );
    }
    expect(status !== 0, `whether this fails: ${command}`).toBe(/^error:/m.test(expected));
  }
}

function runCode(page, cwd) {
  const code = blocksOf(read(page), ['ts', 'js']).join('\n');
  if (code === '') return;
  writeFileSync(join(cwd, 'example.mts'), code);
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2023', types: [] };
  writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['example.mts'] }));
  const node = (...args) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect(node(join(root, 'node_modules/typescript/bin/tsc'))).toMatchObject({ stdout: '', status: 0 });
  const { status, stdout, stderr } = node('example.mjs');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const collapsed = (text) => withoutMeasurements(text).replace(/\s+/g, ' ').trim();
  expect(collapsed(stdout)).toBe(collapsed(expectedLogs(code).join('\n')));
}

test.each(['README.md', 'docs/tutorial.md', 'docs/library.md', 'docs/algebra.md'])('%s does what it says', (page) => {
  expect(blocksOf(read(page), ['console', 'ts', 'js'])).not.toEqual([]);
  const directory = newDirectory();
  runCommands(page, directory);
  runCode(page, directory);
  if (page === 'README.md') {
    const drawn = readFileSync(join(directory, 'deliveries.svg'), 'utf8');
    if (updating) writeFileSync(join(root, 'docs/deliveries.svg'), drawn);
    expect(withoutMeasurements(read('docs/deliveries.svg'))).toBe(withoutMeasurements(drawn));
  }
});

test('npm start does the main job', () => {
  const args = [join(root, 'scripts/main-job.mjs'), join(project, 'bin/fdb')];
  const output = execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' });
  expect(output).toContain('deliveries: 14 rows');
  expect(output).toMatch(/The join has \d(,\d{3}){3} rows, as the generator worked out/);
});

describe('the pages', () => {
  test('link only to files that exist', () => {
    const links = allPages.flatMap((page) =>
      [
        ...read(page)
          .replace(/```[\s\S]*?```|`[^`\n]*`/g, '')
          .matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g),
      ].map(([, target]) => join(dirname(page), target)),
    );
    expect(links).toContain('docs/tutorial.md');
    expect(links.filter((target) => !existsSync(join(root, target)))).toEqual([]);
  });

  test('are all listed in the README', () => {
    expect(allPages.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
  });
});

test('a wrong figure or a missing line is not a match', () => {
  expect(outputMatches('a: 3 rows, 1.2 kB\n...\nend\n', 'a: 3 rows, 980 B\nx\ny\nend\n')).toBe(true);
  expect(outputMatches('a: 3 rows, 1.2 kB\n', 'a: 4 rows, 1.2 kB\n')).toBe(false);
  expect(outputMatches('a\n', 'a\nb\n')).toBe(false);
  expect(outputMatches('', 'a\n')).toBe(false);
});

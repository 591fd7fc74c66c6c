import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkOperands } from '../../cli/arguments/check-operands.js';
import { completions } from '../../cli/arguments/completion.js';
import { flagName } from '../../cli/arguments/flag.js';
import { commandHelp, overallHelp } from '../../cli/arguments/help.js';
import { parseArguments } from '../../cli/arguments/parse-arguments.js';
import { GLOBAL_FLAGS } from '../../cli/arguments/shared-flags.js';
import { COMMANDS } from '../../cli/run-command-line.js';
import { root } from '../support/scratch.js';

const commandOf = (name) => COMMANDS.find((command) => command.name === name);
const parse = (name, ...words) => parseArguments(words, { ...commandOf(name).flags, ...GLOBAL_FLAGS });

describe('arguments stay text', () => {
  const texts = [
    '007',
    '-5',
    '-.5',
    '1e3',
    '0x10',
    '1.50',
    '9007199254740993',
    'true',
    'false',
    'help',
    '',
    ' ',
    '-',
    '"a"',
    "'a'",
    'a.b',
    'a=b',
    'a,b',
    '__proto__',
    '-- a comment\nSELECT 1',
    '--note\nSELECT 1',
    '--a=b\nSELECT 1',
    '--- x',
  ];

  test.each(texts)('%j', (text) => {
    expect(parse('query', 's', '--quiet', text).operands).toEqual(['s', text]);
    expect(parse('query', '--param', text, `--param=${text}`, 's')).toEqual({
      operands: ['s'],
      flags: { param: [text, text] },
    });
  });

  test('a value may look like a flag, and so may an operand after --', () => {
    expect(parse('query', '--param', '-q', '--param', '--x', '--param=--quiet', '--', '--help')).toEqual({
      operands: ['--help'],
      flags: { param: ['-q', '--x', '--quiet'] },
    });
  });

  test('--no- flags are flags of their own, and absent flags are absent', () => {
    expect(
      parse('import', '--no-trim', '--no-quotes', '--no-discover', '--null', '-999', '--skip', '0').flags,
    ).toStrictEqual({
      noTrim: true,
      noQuotes: true,
      noDiscover: true,
      null: ['-999'],
      skip: 0,
    });
  });
});

test('values are converted', () => {
  expect(parse('import', '--columns', '1, "a,""b""",c d').flags.columns).toEqual(['1', 'a,"b"', 'c d']);
  expect(Object.entries(parse('import', '--type', 'a=b=text', '--type', 'x,y=REAL,__proto__=date').flags.type)).toEqual(
    [
      ['a=b', 'text'],
      ['x,y', 'real'],
      ['__proto__', 'date'],
    ],
  );
  expect(parse('query', '--seed', '-18446744073709551617', '-o', 'x', '--optimizer', 'Greedy').flags).toEqual({
    seed: -18446744073709551617n,
    output: 'x',
    optimiser: 'greedy',
  });
  const sizes = ['500MB', '1.5GiB', '2g', '1024'].map(
    (size) => parse('list', '--memory-limit', size).flags.memoryLimit,
  );
  expect(sizes).toEqual([5e8, 1.5 * 2 ** 30, 2 ** 31, 1024]);
});

test.each([
  ['query --fromat csv', 'There is no flag --fromat here. Did you mean --format?'],
  ['query --out x', 'Did you mean --output?'],
  ['query -format csv', 'Did you mean --format?'],
  ['import --noTrim', 'Did you mean --no-trim?'],
  ['list --constructor', 'Add --help to see the flags.'],
  ['query --format cvs', 'not "cvs". Did you mean "csv"?'],
  ['query --format csv --format tsv', '--format is given more than once'],
  ['query --output', '--output needs a value: --output FILE.'],
  ['query --output --quiet', '--output needs a value'],
  ['query --output=', '--output takes the path of a file'],
  ['query --sample 1.5', '--sample takes a whole number from 0 up, not "1.5".'],
  ['compile --replace=false', '--replace takes no value'],
  ['import --type price', '--type takes COLUMN=TYPE'],
  ['import --type a=txt', 'Did you mean "text"?'],
  ['import --type a=text --type A=real', 'twice for the column "A"'],
  ['import --columns "a,b', '--columns takes names separated by commas'],
  ['list --memory-limit lots', 'such as 500MB'],
])('%s is bad usage', (line, message) => {
  expect(() => parse(...line.split(' '))).toThrow(
    expect.objectContaining({ code: 'BAD_OPTION', message: expect.stringContaining(message) }),
  );
});

test('operands are counted', () => {
  expect(() => checkOperands('fdb import', ['STORE', 'FILE...'], [])).toThrow(
    'STORE and FILE are missing.\nUsage: fdb import STORE FILE...',
  );
  expect(() => checkOperands('fdb query', ['STORE', '[SQL]'], ['s', 'SELECT', '1'])).toThrow(
    'Put the whole SQL in one pair of quotes',
  );
});

describe.each(COMMANDS.map(({ name }) => name))('fdb %s', (name) => {
  const command = commandOf(name);
  const flags = Object.keys({ ...command.flags, ...GLOBAL_FLAGS }).map((key) => `--${flagName(key)}`);

  test('has help that names every flag, and examples that parse', async () => {
    const help = await commandHelp(command);
    for (const flag of flags) expect(help).toContain(flag);
    expect(help).toContain(`\n  fdb ${name} `);
    expect(await overallHelp(COMMANDS)).toContain(`fdb ${name} STORE`);
    for (const [, example] of command.examples) {
      const [called, ...words] = example.split(' <')[0].match(/"[^"]*"|'[^']*'|\S+/g);
      checkOperands(called, ['STORE', ...commandOf(called).operands], parse(called, ...words).operands);
    }
  });

  test('is in docs/commands.md with every flag', () => {
    const page = readFileSync(join(root, 'docs/commands.md'), 'utf8');
    expect(page).toContain(`fdb ${name} STORE`);
    expect(flags.filter((flag) => !page.includes(`\`${flag}`))).toEqual([]);
  });
});

test('completion offers commands, flags and their values, and leaves files to the shell', async () => {
  expect(await completions(['ex'], COMMANDS)).toEqual(['export', 'explain']);
  expect(await completions(['import', 's', '--no-'], COMMANDS)).toEqual(['--no-discover', '--no-quotes', '--no-trim']);
  expect(await completions(['query', '--format', 'js'], COMMANDS)).toEqual(['json', 'jsonl']);
  expect(await completions(['import', 's', ''], COMMANDS)).toEqual([]);
});

import yargs, { type Argv } from 'yargs';
import type { Command } from './command.js';
import { type Flags, flagName } from './flag.js';
import { GLOBAL_FLAGS } from './shared-flags.js';

const ABOUT =
  'Compile many-to-many joins once into a factorised store, then query them quickly. ' +
  'STORE is a directory, which import creates.';

const FIRST_STEPS: Command['examples'] = [
  ['Store two files as the tables orders and store', 'import shop.fdb orders.csv store.csv'],
  ['Compile their join', 'compile shop.fdb offers "SELECT * FROM orders NATURAL JOIN store"'],
  ['Query it', 'query shop.fdb "SELECT item, count(*) FROM offers GROUP BY item"'],
  ['See the flags and examples of one command', 'import --help'],
];

export async function overallHelp(commands: readonly Command[]): Promise<string> {
  const page = blankPage().usage(`Usage: fdb COMMAND STORE ...\n\n${ABOUT}`);
  for (const { name, operands, summary } of commands) page.command([name, 'STORE', ...operands].join(' '), summary);
  page.command('completion', 'Print a script that completes commands and flags in bash, zsh or fish');
  addFlags(page, 'Flags of every command:', GLOBAL_FLAGS);
  return (await textOf(page)) + exampleList(FIRST_STEPS);
}

export async function commandHelp(command: Command): Promise<string> {
  const page = commandPage(`fdb ${command.name} STORE`, command);
  addFlags(page, 'Flags of every command:', GLOBAL_FLAGS);
  return (await textOf(page)) + exampleList(command.examples);
}

export function dotCommandHelp(command: Command): Promise<string> {
  return textOf(commandPage(`.${command.name}`, command));
}

export function completionHelp(): string {
  const about = 'Print a script that completes commands, flags and stored names, for the\nshell named by $SHELL.';
  return `Usage: fdb completion\n\n${about}\n${exampleList([
    ['bash', 'completion >> ~/.bashrc'],
    ['zsh', 'completion >> ~/.zshrc'],
    ['fish', 'completion > ~/.config/fish/completions/fdb.fish'],
  ])}`;
}

function commandPage(prefix: string, { operands, summary, flags }: Command): Argv {
  const page = blankPage().usage(`Usage: ${[prefix, ...operands].join(' ')} [flags]\n\n${summary}.`);
  addFlags(page, 'Flags:', flags);
  return page;
}

function blankPage(): Argv {
  return yargs()
    .scriptName('fdb')
    .detectLocale(false)
    .help(false)
    .version(false)
    .wrap(Math.min(process.stdout.columns || 80, 110));
}

function addFlags(page: Argv, group: string, flags: Flags): void {
  for (const [key, { value, describe, short }] of Object.entries(flags)) {
    page.option(value ? `${flagName(key)} ${value}` : flagName(key), { describe, group, alias: short });
  }
}

async function textOf(page: Argv): Promise<string> {
  return `${(await page.getHelp()).trimEnd()}\n`;
}

/** Not through yargs, which would wrap a command so that it could not be pasted. */
function exampleList(examples: Command['examples']): string {
  return `\nExamples:\n${examples.map(([remark, words]) => `  # ${remark}\n  fdb ${words}\n`).join('\n')}`;
}

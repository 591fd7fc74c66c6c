import yargs from 'yargs';
import type { Command } from './command.js';
import { flagName } from './flag.js';
import { flagOf, takesNextWord } from './parse-arguments.js';
import { GLOBAL_FLAGS } from './shared-flags.js';

/** Prints the script that makes bash, zsh or fish call `fdb --get-yargs-completions`. */
export function printCompletionScript(): void {
  yargs().scriptName('fdb').detectLocale(false).showCompletionScript();
}

/** What may stand for the last of `words`, which follow `fdb`. With no candidates the shell offers file names. */
export async function completions(words: readonly string[], commands: readonly Command[]): Promise<string[]> {
  const current = words.at(-1) ?? '';
  return (await candidates(words.slice(0, -1), current, commands)).filter((word) => word.startsWith(current));
}

async function candidates(before: readonly string[], current: string, commands: readonly Command[]): Promise<string[]> {
  const command = commands.find(({ name }) => before.includes(name));
  const flags = { ...command?.flags, ...GLOBAL_FLAGS };
  const previous = before.at(-1) ?? '';
  if (takesNextWord(previous, flags)) return [...(flagOf(previous, flags)?.choices ?? [])];
  if (current.startsWith('-')) return Object.keys(flags).map((key) => `--${flagName(key)}`);
  if (command === undefined) return [...commands.map(({ name }) => name), 'completion'];
  const operands = before.filter((word, i) => !word.startsWith('-') && !takesNextWord(before[i - 1] ?? '', flags));
  return operands.length === 2 && command.operands[0] === 'NAME' ? storedNames(operands[1]) : [];
}

async function storedNames(path: string): Promise<string[]> {
  const { open } = await import('../../src/index.js');
  try {
    const store = await open(path);
    const listed = await store.list().finally(() => store.close());
    // The scripts hand candidates to the shell, so offer only names that mean nothing to it.
    return listed.map(({ name }) => name).filter((name) => /^[\p{L}\p{N}_.-]+$/u.test(name));
  } catch {
    return [];
  }
}

import yargs, { type Options } from 'yargs';
import { nearestName } from '../../src/errors/nearest-name.js';
import { type Flag, type Flags, type FlagValues, flagName, usageError } from './flag.js';

export interface Arguments<F extends Flags> {
  readonly operands: readonly string[];
  readonly flags: FlagValues<F>;
}

/**
 * yargs would turn `007` into 7, drop quotes, and take `-5` or SQL that opens with a comment for a flag.
 * So every operand and value reaches it behind this character, which no argument can hold.
 */
const MARK = '\0';
const LOOKS_LIKE_A_FLAG = /^(--?[a-z][\w.-]*)(?:=(.*))?$/is;

const OTHER_SPELLINGS: Readonly<Record<string, string>> = { '--optimizer': '--optimiser', '--analyze': '--analyse' };

export function parseArguments<F extends Flags>(words: readonly string[], flags: F): Arguments<F> {
  const options: Record<string, Options> = {};
  for (const [key, { value, short }] of Object.entries(flags)) {
    options[flagName(key)] = { type: value === undefined ? 'boolean' : 'string', ...(short && { alias: short }) };
  }
  const parsed = yargs()
    .detectLocale(false)
    .help(false)
    .version(false)
    .parserConfiguration({ 'boolean-negation': false, 'camel-case-expansion': false })
    .options(options)
    .parseSync(markText(words, flags));

  const values: Record<string, unknown> = {};
  for (const [key, flag] of Object.entries(flags)) {
    const name = flagName(key);
    if (parsed[name] === undefined) continue;
    const given = [parsed[name]].flat().map(unmark);
    if (given.length > 1 && !flag.repeatable) throw usageError(`--${name} is given more than once. Keep one.`);
    values[key] = flag.read(given, `--${name}`);
  }
  return { operands: parsed._.map(unmark), flags: values as FlagValues<F> };
}

/** The flag that a word such as `--format`, `--format=csv` or `-o` names, if any. */
export function flagOf(word: string, flags: Flags): Flag<unknown> | undefined {
  const spelling = spellingOf(word);
  const entries = Object.entries(flags);
  return entries.find(
    ([key, { short }]) => spelling === `--${flagName(key)}` || (short && spelling === `-${short}`),
  )?.[1];
}

export function takesNextWord(word: string, flags: Flags): boolean {
  return flagOf(word, flags)?.value !== undefined && !word.includes('=');
}

export function looksLikeFlag(word: string): boolean {
  return LOOKS_LIKE_A_FLAG.test(word);
}

function spellingOf(word: string): string {
  const [spelling] = word.split('=', 1);
  return spelling.startsWith('--') ? (OTHER_SPELLINGS[spelling] ?? spelling) : spelling;
}

function markText(words: readonly string[], flags: Flags): string[] {
  const marked: string[] = [];
  for (let i = 0; i < words.length; i++) {
    if (words[i] === '--') return [...marked, ...words.slice(i + 1).map((word) => MARK + word)];
    const parts = LOOKS_LIKE_A_FLAG.exec(words[i]);
    if (parts === null || (words[i].includes('\n') && flagOf(words[i], flags) === undefined)) {
      marked.push(MARK + words[i]);
      continue;
    }
    const name = spellingOf(words[i]);
    const attached: string | undefined = parts[2];
    const flag = flagOf(name, flags);
    if (flag === undefined) throw unknownFlag(name, flags);
    marked.push(name);
    if (flag.value === undefined) {
      if (attached !== undefined) throw usageError(`${name} takes no value. Give it alone, or leave it out.`);
    } else if (attached !== undefined) marked.push(MARK + attached);
    else if (i + 1 < words.length && !(words[i + 1].startsWith('--') && flagOf(words[i + 1], flags))) {
      marked.push(MARK + words[++i]);
    } else throw usageError(`${name} needs a value: ${name} ${flag.value}.`);
  }
  return marked;
}

function unmark(value: unknown): string {
  return String(value).slice(MARK.length);
}

function unknownFlag(name: string, flags: Flags): Error {
  const names = Object.keys(flags).map(flagName);
  const bare = name.replace(/^-+/, '');
  const nearest = names.find((known) => known.startsWith(bare)) ?? nearestName(bare, names);
  const remedy = nearest === null ? 'Add --help to see the flags.' : `Did you mean --${nearest}?`;
  return usageError(`There is no flag ${name} here. ${remedy}`);
}

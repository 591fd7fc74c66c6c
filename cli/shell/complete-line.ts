import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { terminalText } from '../../formats/write/terminal-text.js';
import type { Description } from '../../src/execution/reports.js';
import { FUNCTIONS } from '../../src/expressions/functions.js';
import { nameKey } from '../../src/values/names.js';
import { flagName } from '../arguments/flag.js';
import { flagOf, takesNextWord } from '../arguments/parse-arguments.js';
import type { DotCommand } from './dot-commands.js';

type Table = Pick<Description, 'name' | 'columns'>;

const KEYWORDS = `ALL AND AS ASC BETWEEN BY CASE CAST CROSS DESC DISTINCT ELSE END EXCEPT EXISTS FALSE FILTER FIRST FROM
  FULL GROUP HAVING ILIKE IN INNER INTERSECT IS JOIN LAST LEFT LIKE LIMIT NATURAL NOT NULL NULLS OFFSET ON OR ORDER OUTER
  RIGHT SELECT THEN TRUE UNION USING WHEN WHERE WITH`.split(/\s+/);
const CALLS = [...'avg coalesce count max min nullif sum'.split(' '), ...FUNCTIONS.keys()].filter((name) =>
  /^[a-z]\w*$/.test(name),
);
const NAME = /"(?:[^"]|"")*"|[\p{L}\p{N}_]+/gu;

/** Completion for readline. `statement` is all that was typed of it, and ends with `line`. */
export function completeLine(
  statement: string,
  line: string,
  tables: readonly Table[],
  commands: readonly DotCommand[],
): [string[], string] {
  const found =
    (statement === line && dotCandidates(line.trimStart(), tables, commands)) || sqlCandidates(statement, tables);
  const [candidates, word] = found;
  const matches = candidates.filter((text) => text.startsWith(word) && text === terminalText(text));
  return [[...new Set(matches)].sort(), word];
}

/** Null where the line, or this part of it, is SQL. */
function dotCandidates(
  line: string,
  tables: readonly Table[],
  commands: readonly DotCommand[],
): [string[], string] | null {
  if (!line.startsWith('.')) return null;
  const [first, ...words] = line.split(/\s+/);
  const word = words.pop();
  if (word === undefined) return [commands.map(({ name }) => `.${name}`), first];
  const command = commands.find(({ name }) => `.${name}` === first);
  if (command === undefined) return [[], word];
  const { flags, operands, choices } = command;
  const previous = words.at(-1) ?? '';
  if (takesNextWord(previous, flags)) {
    const flag = flagOf(previous, flags);
    return [flag?.value === 'FILE' ? paths(word) : [...(flag?.choices ?? [])], word];
  }
  if (word.startsWith('-')) return [Object.keys(flags).map((key) => `--${flagName(key)}`), word];
  const given = words.filter((text, i) => !text.startsWith('-') && !takesNextWord(words[i - 1] ?? '', flags)).length;
  const operand = operands[Math.min(given, operands.length - 1)];
  if (operand === '[SQL]') return null;
  if (operand === 'FILE...') return [paths(word), word];
  if (operand === '[COMMAND]') return [commands.map(({ name }) => name), word];
  return [operand === 'NAME' ? tables.map(({ name }) => name) : [...(choices ?? [])], word];
}

function paths(word: string): string[] {
  const folder = word.slice(0, word.lastIndexOf('/') + 1);
  try {
    return readdirSync(folder.replace(/^~(?=\/)/, homedir()) || '.', { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') || word.length > folder.length)
      .map((entry) => folder + entry.name + (entry.isDirectory() ? '/' : ''));
  } catch {
    return [];
  }
}

function sqlCandidates(statement: string, tables: readonly Table[]): [string[], string] {
  const closed = statement.replace(/'[^']*'|"[^"]*"/g, (quoted) => '_'.repeat(quoted.length));
  const open = closed.search(/['"]/);
  if (closed[open] === "'") return [[], ''];
  const start = open >= 0 ? open : statement.length - (/[\p{L}\p{N}_]*$/u.exec(statement.slice(-200))?.[0].length ?? 0);
  const [before, word] = [statement.slice(0, start), statement.slice(start)];
  const earlier = (before.match(NAME) ?? []).map((name) => nameKey(name.replace(/^"|"$/g, '').replaceAll('""', '"')));
  const named = (name: string | undefined): Table[] => tables.filter((table) => nameKey(table.name) === name);
  const columnsOf = (some: readonly Table[]): string[] =>
    (some.length > 0 ? some : tables).flatMap(({ columns }) => columns.map(({ name }) => name));
  // Names ignore case, so a candidate takes the case of what was typed.
  const spelt = (names: readonly string[]): string[] =>
    names
      .map((name) => (open < 0 && /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) ? name : `"${name.replaceAll('"', '""')}"`))
      .map((name) => (nameKey(name).startsWith(nameKey(word)) ? word + name.slice(word.length) : name));

  if (before.endsWith('.')) {
    const qualifier = earlier.at(-1);
    const aliased = earlier.flatMap((name, i) =>
      earlier[earlier[i + 1] === 'as' ? i + 2 : i + 1] === qualifier ? named(name) : [],
    );
    return [spelt(columnsOf(named(qualifier).length > 0 ? named(qualifier) : aliased.slice(0, 1))), word];
  }
  const tableNames = tables.map(({ name }) => name);
  if (/\b(from|join)\s+$/i.test(before.slice(-200))) return [spelt(tableNames), word];
  const keywords = /^[a-z]/.test(word) ? KEYWORDS.map(nameKey) : KEYWORDS;
  if (earlier.length === 0) return [keywords.filter((keyword) => /^(select|with)$/i.test(keyword)), word];
  return [
    [
      ...spelt([...columnsOf(earlier.flatMap(named)), ...tableNames, ...(word === '' ? [] : CALLS)]),
      ...(word === '' ? [] : keywords),
    ],
    word,
  ];
}

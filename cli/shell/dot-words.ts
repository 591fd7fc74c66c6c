import { homedir } from 'node:os';
import type { Command } from '../arguments/command.js';
import { usageError } from '../arguments/flag.js';
import { flagOf, looksLikeFlag, takesNextWord } from '../arguments/parse-arguments.js';

/** Quotes group, and a doubled one stands for itself, as in SQL. A backslash is an ordinary character. */
const WORD = /(?:[^\s'"]+|'[^']*(?:'|$)|"[^"]*(?:"|$))+/g;
const QUOTED = /'((?:[^']|'')*)'|"((?:[^"]|"")*)"|['"]/g;

/**
 * The arguments of a dot command, as a command line would give them. SQL needs no quotes: it runs from its first
 * word to the next flag of the command, or to the end of the line.
 */
export function dotWords(text: string, { operands, flags }: Pick<Command, 'operands' | 'flags'>): string[] {
  const tokens = [...text.replace(/[\s;]+$/, '').matchAll(WORD)];
  const words: string[] = [];
  let operand = 0;
  for (let i = 0; i < tokens.length; i++) {
    const [token] = tokens[i];
    const isOperand = !looksLikeFlag(token) && !(i > 0 && takesNextWord(tokens[i - 1][0], flags));
    const isSql = isOperand && operands[operand] === '[SQL]';
    if (isSql && operand > 0 && token.toLowerCase() === 'as') continue;
    if (isOperand) operand++;
    if (!isSql || /^['"]/.test(token)) {
      words.push(unquoted(token));
      continue;
    }
    const start = tokens[i].index;
    while (i + 1 < tokens.length && !(tokens[i + 1][0].startsWith('--') && flagOf(tokens[i + 1][0], flags))) i++;
    words.push(text.slice(start, tokens[i].index + tokens[i][0].length));
  }
  return words;
}

function unquoted(token: string): string {
  const word = token.replace(QUOTED, (mark, single?: string, double?: string) => {
    const inside = single?.replaceAll("''", "'") ?? double?.replaceAll('""', '"');
    if (inside === undefined) throw usageError(`The quote in ${token} is never closed. Add the closing ${mark}.`);
    return inside;
  });
  return token.startsWith('~/') ? homedir() + word.slice(1) : word;
}

import { tokenise } from './tokens.js';

/** The statements of a script, without their semicolons and the comments around them. They are not checked. */
export async function splitStatements(text: string): Promise<string[]> {
  const { statements, rest } = splitScript(text);
  const last = tokenise(rest).at(-1);
  return last === undefined ? statements : [...statements, rest.slice(0, last.start + last.text.length)];
}

/**
 * The statements that a semicolon ends, and the unfinished text after them, which is empty if it holds only blanks
 * and closed comments. An open quote or comment is unfinished text, never an error.
 */
export function splitScript(text: string): { statements: string[]; rest: string } {
  const statements: string[] = [];
  let start = -1;
  let end = -1;
  for (const token of tokenise(text)) {
    if (token.text !== ';') {
      if (start < 0) start = token.start;
      end = token.start + token.text.length;
    } else if (start >= 0) {
      statements.push(text.slice(start, end));
      start = -1;
    }
  }
  return { statements, rest: start < 0 ? '' : text.slice(start) };
}

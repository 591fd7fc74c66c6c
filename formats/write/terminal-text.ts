/** What can move the cursor, start an escape sequence, break a line, or reorder the text around it. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** The escapes are JSON's, so JSON stays valid and keeps its meaning. */
function escaped(character: string): string {
  return SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** One line that a terminal only displays: control and bidirectional characters become `\n`, `\u001b` and so on. */
export function terminalText(text: string): string {
  return text.replace(UNSAFE, escaped);
}

/** As `terminalText`, but line feeds and tabs keep their meaning. */
export function terminalLines(text: string): string {
  return text.replace(UNSAFE, (character) =>
    character === '\n' || character === '\t' ? character : escaped(character),
  );
}

/**
 * How a page of the manual is tested. It runs from top to bottom in a directory that holds a copy of fixtures/.
 *
 * - In a `console` block, a line that starts with `$ ` is run by sh, and the lines below it are its output on an
 *   80-column terminal. `...` alone on a line stands for any lines. Sizes on disk and times match any figure.
 * - The `ts` and `js` blocks are joined into one module, which is type-checked and run. Each call of console.log
 *   must print the text of the next `// =>` comment, white space aside.
 * - Other blocks, such as `sh` and `ts fragment`, are not run.
 *
 * With FDB_UPDATE_MANUAL=1, a command's new output is written into its page, to be reviewed as a diff.
 */
export function blocksOf(markdown, languages) {
  return [...markdown.matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)]
    .filter(([, language]) => languages.includes(language))
    .map(([, , text]) => text);
}

/** A command goes on while a quote or a here-document is open, or its line ends in a backslash. */
export function commandsOf(block) {
  const commands = [];
  for (const line of block.trimEnd().split('\n')) {
    const last = commands.at(-1);
    if (last !== undefined && isUnfinished(last.command)) last.command += `\n${line}`;
    else if (line.startsWith('$ ')) commands.push({ command: line.slice(2), output: '' });
    else last.output += `${line}\n`;
  }
  return commands;
}

function isUnfinished(command) {
  const marker = /<<\s*'?(\w+)/.exec(command)?.[1];
  if (marker !== undefined) return !command.endsWith(`\n${marker}`);
  return /['"]|\\$/.test(command.replace(/'[^']*'|"[^"]*"/g, ''));
}

export function withoutMeasurements(output) {
  return output
    .replace(/ *\b\d[\d.,]* (B|kB|MB)\b| +size\b/g, ' SIZE')
    .replace(/\b\d[\d.,]* m?s\b/g, 'TIME')
    .trimEnd();
}

export function outputMatches(expected, actual) {
  const lines = withoutMeasurements(expected).split('\n');
  const pattern = lines.map((line) => (line === '...' ? '(?:.*\n)*' : `${line.replace(/[^\w\s]/g, '\\$&')}\n`));
  return new RegExp(`^${pattern.join('')}$`).test(`${withoutMeasurements(actual)}\n`);
}

/** A comment that starts with `// =>` goes on over the lines below it that are comments with a deeper indent. */
export function expectedLogs(code) {
  return [...code.matchAll(/\/\/ => ?(.*(?:\n\s*\/\/ {2,}.*)*)/g)].map(([, text]) => text.replace(/\n\s*\/\//g, ' '));
}

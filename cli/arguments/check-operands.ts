import { usageError } from './flag.js';

/** `expected` is written as in `Command.operands`, and `prefix` is how the command was called, such as `fdb query`. */
export function checkOperands(prefix: string, expected: readonly string[], given: readonly string[]): void {
  const usage = `Usage: ${[prefix, ...expected].join(' ')}`;
  const missing = expected.slice(given.length).filter((operand) => !operand.startsWith('['));
  if (missing.length > 0) {
    const names = missing.map((operand) => operand.replace('...', '')).join(' and ');
    throw usageError(`${names} ${missing.length === 1 ? 'is' : 'are'} missing.\n${usage}`);
  }
  if (given.length > expected.length && !expected.at(-1)?.endsWith('...')) {
    const forFile = prefix.endsWith('export') ? ' Name the file with --output.' : '';
    const remedy = expected.includes('[SQL]') ? ' Put the whole SQL in one pair of quotes.' : forFile;
    throw usageError(`"${given[expected.length]}" is one argument too many.${remedy}\n${usage}`);
  }
}

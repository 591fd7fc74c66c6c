import manifest from '../package.json' with { type: 'json' };
import { suggestion } from '../src/errors/nearest-name.js';
import { checkOperands } from './arguments/check-operands.js';
import type { Command } from './arguments/command.js';
import { usageError } from './arguments/flag.js';
import { looksLikeFlag, parseArguments, takesNextWord } from './arguments/parse-arguments.js';
import { GLOBAL_FLAGS } from './arguments/shared-flags.js';
import { shellCommand } from './commands/shell.js';
import { STORE_COMMANDS } from './commands/store-commands.js';
import { controlFor } from './session/context.js';
import { ReportedFailure, reportFailure } from './session/failure.js';
import { Screen } from './session/screen.js';
import { processEnding } from './session/signals.js';
import { startSqlParser } from './session/sql-parser.js';
import { StoreHandle } from './session/store-handle.js';

export const COMMANDS: readonly Command[] = [...STORE_COMMANDS, shellCommand];

/** Runs what follows `fdb` on a command line, and returns the exit status. */
export async function runCommandLine(words: readonly string[]): Promise<number> {
  try {
    await dispatch(words);
    return 0;
  } catch (error) {
    // After a signal or a closed pipe, a new failure is only the work being stopped.
    if (processEnding.aborted && !(error instanceof ReportedFailure)) return 0;
    return reportFailure(error, new Screen(true));
  }
}

async function dispatch(words: readonly string[]): Promise<void> {
  if (words[0] === '--get-yargs-completions') return printCompletions(words.slice(words[1]?.endsWith('fdb') ? 2 : 1));
  const at = words.findIndex((word, i) => !looksLikeFlag(word) && !takesNextWord(words[i - 1] ?? '', GLOBAL_FLAGS));
  const name: string | undefined = words[at];
  const rest = words.filter((_, i) => i !== at);
  if (name === 'help') return dispatch([...rest, '--help']);
  const command = COMMANDS.find((candidate) => candidate.name === name);
  if (command === undefined && name !== undefined && name !== 'completion') throw unknownCommand(name);

  const { operands, flags } = parseArguments(rest, { ...command?.flags, ...GLOBAL_FLAGS });
  const { quiet = false, memoryLimit, help, version, ...own } = flags;
  const screen = new Screen(quiet);
  if (version) return screen.print(`${manifest.version}\n`);
  if (help || name === undefined) {
    const { commandHelp, completionHelp, overallHelp } = await import('./arguments/help.js');
    const text = await (command ? commandHelp(command) : name ? completionHelp() : overallHelp(COMMANDS));
    if (help) return screen.print(text);
    process.stderr.write(text);
    throw new ReportedFailure(2);
  }
  if (command === undefined) {
    checkOperands('fdb completion', [], operands);
    return (await import('./arguments/completion.js')).printCompletionScript();
  }

  checkOperands(`fdb ${name}`, ['STORE', ...command.operands], operands);
  if (operands[0] === '') throw usageError('STORE is empty. Give the path of a directory.');
  if (command.parsesSql) await startSqlParser();
  const store = new StoreHandle(operands[0], memoryLimit);
  try {
    await command.run(operands.slice(1), own, { store, screen, control: controlFor(screen, processEnding) });
  } finally {
    screen.progress.clear();
    await store.close();
  }
}

async function printCompletions(words: readonly string[]): Promise<void> {
  const { completions } = await import('./arguments/completion.js');
  for (const word of await completions(words, COMMANDS)) process.stdout.write(`${word}\n`);
}

function unknownCommand(name: string): Error {
  const names = [...COMMANDS.map((command) => command.name), 'completion', 'help'];
  return usageError(`There is no command "${name}".${suggestion(name, names) || ' "fdb --help" lists the commands.'}`);
}

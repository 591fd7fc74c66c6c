import { checkOperands } from '../arguments/check-operands.js';
import { dotCommandHelp } from '../arguments/help.js';
import { parseArguments } from '../arguments/parse-arguments.js';
import { GLOBAL_FLAGS } from '../arguments/shared-flags.js';
import { queryCommand } from '../commands/query.js';
import type { Context } from '../session/context.js';
import { type DotCommand, findDotCommand } from './dot-commands.js';
import { dotWords } from './dot-words.js';
import type { Entry } from './entries.js';

export async function runEntry(
  { dotLine, sql }: Entry,
  commands: readonly DotCommand[],
  context: Context,
): Promise<void> {
  const script = sql === null ? [] : [sql];
  if (dotLine === null) return queryCommand.run(script, {}, context);
  const {
    command,
    operands,
    flags: { help, ...flags },
  } = parseDotLine(dotLine, commands);
  if (help) return context.screen.print(await dotCommandHelp(command));
  checkOperands(`.${command.name}`, command.operands, operands);
  await command.run([...operands, ...script], flags, context);
}

/** Whether this is a well-formed dot command that lacks only its SQL. */
export function awaitsSql(dotLine: string, commands: readonly DotCommand[]): boolean {
  try {
    const { command, operands, flags } = parseDotLine(dotLine, commands);
    return command.operands[operands.length] === '[SQL]' && !('file' in flags) && !flags.help;
  } catch {
    // Running it reports the mistake.
    return false;
  }
}

function parseDotLine(dotLine: string, commands: readonly DotCommand[]) {
  const [name] = dotLine.split(/[\s;]/, 1);
  const command = findDotCommand(name, commands);
  const words = dotWords(dotLine.slice(name.length), command);
  return { command, ...parseArguments(words, { ...command.flags, help: GLOBAL_FLAGS.help }) };
}

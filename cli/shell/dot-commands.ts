import { OUTPUT_FORMATS, type OutputFormat } from '../../formats/write/output-formats.js';
import { nearestName } from '../../src/errors/nearest-name.js';
import type { Command } from '../arguments/command.js';
import { oneOf, usageError } from '../arguments/flag.js';
import { dotCommandHelp } from '../arguments/help.js';
import { STORE_COMMANDS } from '../commands/store-commands.js';
import { gridLines } from '../reports/grid.js';
import { wrapped } from '../reports/page.js';
import type { Screen } from '../session/screen.js';

export interface ShellSettings {
  format: OutputFormat | undefined;
  timer: boolean;
  leaving: boolean;
}

export interface DotCommand extends Command {
  /** What its operand may be. */
  readonly choices?: readonly string[];
}

const ON_OFF = ['on', 'off'];

/** What users of the sqlite3 and duckdb shells will try. */
const NAMES_ELSEWHERE = new Map([
  ['tables', 'list'],
  ['schema', 'describe'],
  ['mode', 'format'],
  ['output', 'query'],
]);

const ADVICE =
  'SQL ends with a semicolon and may span lines. A dot command takes one line, and the flags of the fdb command ' +
  'of its name; leave its SQL out to give that on the next lines. Tab completes, Ctrl-C stops a query, and Ctrl-D leaves.';

/** The commands of `fdb`, and the shell's own, which change `settings`. */
export function dotCommands(settings: ShellSettings): DotCommand[] {
  const own = (name: string, operands: string[], summary: string, run: Command['run']): DotCommand => {
    return { name, operands, summary, flags: {}, examples: [], run };
  };
  const leave = async (): Promise<void> => {
    settings.leaving = true;
  };
  const commands: DotCommand[] = [
    ...STORE_COMMANDS,
    {
      ...own('format', ['[FORMAT]'], 'Show or set the format of results', async ([name], _, { screen }) => {
        if (name !== undefined) settings.format = oneOf(name, OUTPUT_FORMATS, '.format');
        else screen.print(`${settings.format ?? (screen.width === null ? 'csv' : 'table')}\n`);
      }),
      choices: OUTPUT_FORMATS,
    },
    {
      ...own('timer', ['on|off'], 'Show how long each query takes', async ([state]) => {
        settings.timer = oneOf(state, ON_OFF, '.timer') === 'on';
      }),
      choices: ON_OFF,
    },
    own('help', ['[COMMAND]'], 'Show this list, or the flags of one command', async ([name], _, { screen }) => {
      screen.print(await (name ? dotCommandHelp(findDotCommand(name, commands)) : overview(commands, screen)));
    }),
    own('quit', [], 'Leave the shell', leave),
    own('exit', [], 'The same', leave),
  ];
  return commands;
}

export function findDotCommand(typed: string, commands: readonly DotCommand[]): DotCommand {
  const wanted = typed.replace(/^\./, '').toLowerCase();
  const command = commands.find(({ name }) => name === wanted);
  if (command !== undefined) return command;
  const names = commands.map(({ name }) => name);
  const nearest = NAMES_ELSEWHERE.get(wanted) ?? nearestName(wanted, names);
  throw usageError(
    `There is no command .${wanted}. ${nearest ? `Did you mean .${nearest}?` : '.help lists the commands.'}`,
  );
}

async function overview(commands: readonly DotCommand[], { width, style }: Screen): Promise<string> {
  const usages = commands.map(({ name, operands }) => [`.${name}`, ...operands].join(' '));
  const room = width && width - 2 - Math.max(...usages.map((usage) => usage.length));
  const rows = commands.flatMap(({ summary }, i) =>
    wrapped(summary, room).map((line, n) => [n === 0 ? usages[i] : '', line]),
  );
  const lines = await gridLines([{ heading: '' }, { heading: '' }], rows, { width: null, style });
  return [...lines, '', ...wrapped(ADVICE, Math.min(width ?? 80, 100)), ''].join('\n');
}

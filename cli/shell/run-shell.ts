import type { OutputFormat } from '../../formats/write/output-formats.js';
import type { Description } from '../../src/execution/reports.js';
import { counted, milliseconds } from '../reports/figures.js';
import { type Context, controlFor } from '../session/context.js';
import { ReportedFailure, reportFailure } from '../session/failure.js';
import { processEnding } from '../session/signals.js';
import { completeLine } from './complete-line.js';
import { dotCommands, type ShellSettings } from './dot-commands.js';
import { Entries, type Entry } from './entries.js';
import { CANCELLED, scriptLines } from './line-source.js';
import { awaitsSql, runEntry } from './run-entry.js';
import { TerminalLines } from './terminal-lines.js';

const TIMED = /^\.(query|compile|import|export|refresh)\b/i;

/** An error ends only its statement. A script then ends with the greatest of its errors' exit statuses. */
export async function runShell(flags: { format?: OutputFormat; bail?: boolean }, outer: Context): Promise<void> {
  const { screen } = outer;
  const interactive = process.stdin.isTTY === true;
  const store = await outer.store.open();
  const settings: ShellSettings = { format: flags.format, timer: interactive, leaving: false };
  const commands = dotCommands(settings);
  let tables: readonly Description[] = await store.list();
  let status = 0;

  if (interactive)
    screen.remark(`${outer.store.path} has ${counted(tables.length, 'table')}. End a query with ; or type .help.`);
  const source = interactive
    ? new TerminalLines((statement, line) => completeLine(statement, line, tables, commands))
    : scriptLines(process.stdin, processEnding);

  const run = async (entry: Entry, signal: AbortSignal): Promise<void> => {
    const context = { ...outer, control: controlFor(screen, signal), format: settings.format, inShell: true };
    const start = performance.now();
    screen.progress.reset();
    try {
      await runEntry(entry, commands, context);
      if (settings.timer && TIMED.test(entry.dotLine ?? '.query'))
        screen.remark(`Time: ${milliseconds(performance.now() - start)}`);
    } catch (error) {
      if (processEnding.aborted) throw error;
      if (signal.aborted) screen.remark('Stopped.');
      else if (interactive) reportFailure(error, screen);
      else status = Math.max(status, reportFailure(error, screen, `line ${entry.line} of the script: `));
      settings.leaving ||= status !== 0 && flags.bail === true;
    }
    screen.progress.clear();
  };
  const runAll = async (complete: readonly Entry[], signal: AbortSignal): Promise<void> => {
    for (const entry of complete) if (!settings.leaving && !signal.aborted) await run(entry, signal);
    if (interactive) tables = await store.list().catch(() => tables);
  };

  const noEntries = (): Entries => new Entries((dotLine) => awaitsSql(dotLine, commands));
  try {
    for (let entries = noEntries(); !settings.leaving && !processEnding.aborted; ) {
      const line = await source.next(entries.unfinished);
      if (line === CANCELLED) {
        entries = noEntries();
        continue;
      }
      const complete = line !== null ? entries.add(line) : interactive ? [] : entries.finish();
      if (complete.length > 0) await source.run((signal) => runAll(complete, signal));
      if (line === null) break;
    }
  } finally {
    source.close();
  }
  if (status !== 0) throw new ReportedFailure(status);
}

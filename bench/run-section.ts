import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describeMachine } from './measure/machine.js';
import type { Options } from './options.js';
import { save } from './report/results.js';
import { type Context, messageOf, type Section } from './section.js';
import { readWorkload } from './workload/workload.js';

/** Measures one section in this process, and saves its results. `shared` is the directory of the whole run. */
export async function runSection(section: Section, options: Options, shared: string): Promise<void> {
  const problems: string[] = [];
  const start = performance.now();
  const seconds = (): number => Math.round((performance.now() - start) / 1000);
  const progress = (message: string): void => {
    process.stderr.write(`[${section.name} ${seconds()} s] ${message.replace(/\p{Cc}+/gu, ' ')}\n`);
  };
  const context: Context = {
    quick: options.quick,
    everyPoint: options.everyPoint,
    workload: options.workload === null ? [] : readWorkload(options.workload),
    scratch: mkdtempSync(join(shared, `${section.name}-`)),
    stores: shared,
    databases: options.keep ?? shared,
    command: options.command,
    chosen: (name) => options.names?.includes(name) ?? true,
    progress,
    fail(message) {
      problems.push(message);
      progress(`FAILED ${message}`);
    },
  };
  let data: unknown = null;
  try {
    mkdirSync(context.databases, { recursive: true });
    data = await section.measure(context);
  } catch (error) {
    context.fail(messageOf(error));
  }
  rmSync(context.scratch, { recursive: true, force: true });
  const [date, machine] = [new Date().toISOString().slice(0, 10), await describeMachine()];
  save(options.results, section.name, {
    date,
    machine,
    quick: options.quick,
    partial: options.names !== null,
    seconds: seconds(),
    problems,
    data,
  });
}

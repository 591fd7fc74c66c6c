/** Work that runs in a process of its own, so that its peak memory can be told. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Store } from '../../src/index.js';
import type { Answer } from '../measure/answers.js';
import { peakMemory, runProcess } from '../measure/processes.js';
import { timed } from '../measure/timing.js';
import type { Context } from '../section.js';
import type { TableFile } from '../workload/workload.js';
import { importFile, timeQuery, withStore } from './store.js';

/** Makes the benchmark program run one step, whose file follows. */
export const STEP_ARGUMENT = 'run-step';

export type Task =
  | { readonly kind: 'import'; readonly table: TableFile }
  | { readonly kind: 'compile' | 'query'; readonly name: string; readonly sql: string };

export interface StepResult {
  /** From opening the store to closing it. */
  readonly ms: number;
  readonly peakBytes: number;
  /** For each task: its answer, or the number of rows that it stored. */
  readonly answers: readonly Answer[];
}

async function perform(store: Store, task: Task): Promise<Answer> {
  if (task.kind === 'import') return [[String(await importFile(store, task.table))]];
  if (task.kind === 'query') return (await timeQuery(store, task.sql)).answer;
  return [[String((await store.compile(task.name, task.sql, { replace: true })).rows)]];
}

export async function serveStep(file: string): Promise<void> {
  const { path, tasks }: { path: string; tasks: Task[] } = JSON.parse(readFileSync(file, 'utf8'));
  const answers: Answer[] = [];
  const { ms } = await timed(() =>
    withStore(path, async (store) => {
      for (const task of tasks) answers.push(await perform(store, task));
    }),
  );
  process.stdout.write(JSON.stringify({ ms, peakBytes: peakMemory(), answers } satisfies StepResult));
}

/** Performs the tasks on the store at `path`, in a new process with Node's default heap. */
export function runStep(context: Context, path: string, tasks: readonly Task[]): StepResult {
  const file = join(context.scratch, 'step.json');
  writeFileSync(file, JSON.stringify({ path, tasks }));
  return JSON.parse(runProcess(process.execPath, [process.argv[1], STEP_ARGUMENT, file]).output);
}

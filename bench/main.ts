/** The benchmark program. docs/benchmarks.md and docs/experiments.md give the method of each section. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { STEP_ARGUMENT, serveStep } from './engines/step.js';
import { type Options, parseOptions, usage } from './options.js';
import type { Target } from './report/figures.js';
import { writeReport } from './report/pages.js';
import { load } from './report/results.js';
import { targetTable, terminal } from './report/text.js';
import { runSection } from './run-section.js';
import { messageOf, type Section } from './section.js';
import { SECTIONS } from './sections/index.js';
import { readWorkload } from './workload/workload.js';

/** Makes this program measure one section. Its name, the shared directory and the options follow. */
const SECTION_ARGUMENT = 'run-section';

/** A process for each section, so that none inherits another's heap or compiled code, or is lost with it. */
async function spawnSection(section: Section, shared: string, signal: AbortSignal): Promise<void> {
  const args = [...process.execArgv, process.argv[1], SECTION_ARGUMENT, section.name, shared, ...process.argv.slice(2)];
  const child = spawn(process.execPath, args, { stdio: 'inherit' });
  signal.addEventListener('abort', () => child.kill());
  await once(child, 'exit');
  signal.throwIfAborted();
}

/** Gives the wrong answers and failures. */
async function runSections(options: Options): Promise<string[]> {
  const problems: string[] = [];
  const targets: Target[] = [];
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort(new Error('Interrupted.')));
  const shared = mkdtempSync(join(tmpdir(), 'fdb-bench-'));
  try {
    for (const section of options.sections) {
      rmSync(join(options.results, `${section.name}.json`), { force: true });
      await spawnSection(section, shared, stop.signal);
      const saved = load(options.results, section.name);
      problems.push(...(saved?.problems ?? ['its process died']).map((problem) => `${section.name}: ${problem}`));
      if (!saved?.data) continue;
      const figures = section.present(saved.data);
      targets.push(...figures.targets);
      const losses = figures.losses.map((loss) => `Lost: ${loss}`);
      process.stdout.write(
        `\n== ${section.name} (${saved.seconds} s) ==\n\n${terminal([...figures.blocks, ...losses])}`,
      );
    }
  } finally {
    rmSync(shared, { recursive: true, force: true, maxRetries: 3 });
  }
  process.stdout.write(terminal([targetTable(targets)]));
  return problems;
}

function checkInput({ workload, names, sections }: Options): void {
  const known = (workload === null ? [] : readWorkload(workload)).flatMap((set) => [...set.joins, ...set.queries]);
  const unknown = names?.find((name) => !known.some((one) => one.name === name));
  if (unknown !== undefined && sections.every(({ needsWorkload }) => needsWorkload)) {
    throw new Error(`The workload has no query or join "${unknown}". Correct --names.`);
  }
}

/** Gives the exit status: 1 for a wrong answer or a failure, 2 for bad usage. A missed target is not a failure. */
async function main(args: string[]): Promise<number> {
  let options: Options | null;
  try {
    options = parseOptions(args, SECTIONS);
  } catch (error) {
    process.stderr.write(`${messageOf(error)}\n\n${usage(SECTIONS)}`);
    return 2;
  }
  if (options === null) {
    process.stdout.write(usage(SECTIONS));
    return 0;
  }
  checkInput(options);
  const problems = await runSections(options);
  if (options.report) process.stdout.write(terminal(await writeReport(SECTIONS, options.results, options.docs)));
  process.stderr.write(terminal(problems.map((problem) => `FAILED ${problem}`)));
  return problems.length > 0 ? 1 : 0;
}

async function serveSection([name, shared, ...args]: string[]): Promise<void> {
  const options = parseOptions(args, SECTIONS);
  const section = SECTIONS.find((one) => one.name === name);
  if (options !== null && section !== undefined) await runSection(section, options, shared);
}

const [first, ...rest] = process.argv.slice(2);
try {
  if (first === STEP_ARGUMENT) await serveStep(rest[0]);
  else if (first === SECTION_ARGUMENT) await serveSection(rest);
  else process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  process.stderr.write(`${messageOf(error)}\n`);
  process.exitCode = 1;
}

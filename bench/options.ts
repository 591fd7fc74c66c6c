import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import type { Section } from './section.js';

export interface Options {
  readonly workload: string | null;
  /** The sections to run. */
  readonly sections: readonly Section[];
  readonly names: readonly string[] | null;
  readonly quick: boolean;
  readonly everyPoint: boolean;
  readonly report: boolean;
  readonly keep: string | null;
  readonly results: string;
  readonly docs: string;
  readonly command: string;
}

export function usage(sections: readonly Section[]): string {
  return `Usage: npm run bench -- [WORKLOAD] [options]

  --only a,b      Run these sections: ${sections.map(({ name }) => name).join(', ')}.
                  "benchmarks" and "experiments" stand for all the sections of that page
  --names a,b     Run only the queries, joins and cases with these names
  --quick         Small cases and few repeats
  --every-point   In Experiment 3, run the peers even where they were stopped on a smaller result
  --report        Rewrite the figures in the docs from the saved results. Alone, it runs nothing
  --keep DIR      Keep DuckDB's prepared databases here between runs
  --results DIR   Save results here (bench-results; bench-results/trial with --quick or --names)
  --docs DIR      The docs that --report rewrites (docs)
  --command FILE  The script of the fdb command (dist/bin/fdb.js)
`;
}

function projectRoot(): string {
  let directory = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(directory, 'package.json')) && directory !== dirname(directory))
    directory = dirname(directory);
  return directory;
}

function chooseSections(all: readonly Section[], only: string): Section[] {
  const names = only.split(',');
  const unknown = names.find((name) => !all.some((section) => section.name === name || section.page === name));
  if (unknown !== undefined) throw new Error(`There is no section "${unknown}".`);
  return all.filter(({ name, page }) => names.includes(name) || names.includes(page));
}

/** Throws on bad usage. Gives null for `--help`. */
export function parseOptions(args: string[], all: readonly Section[]): Options | null {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean', default: false }] as const;
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      ...{ only: text, names: text, keep: text, results: text, docs: text, command: text },
      ...{ quick: flag, 'every-point': flag, report: flag, help: flag },
    },
  });
  if (values.help) return null;
  if (positionals.length > 1) throw new Error(`Give one workload file, not ${positionals.length}.`);
  if (values.report && values.names !== undefined) throw new Error('--report needs whole sections: leave out --names.');
  // npm runs a script in the package's directory, and tells it where the user was.
  const base = (process.env.npm_lifecycle_event === 'bench' && process.env.INIT_CWD) || '.';
  const path = (given: string | undefined): string | null => (given === undefined ? null : resolve(base, given));
  const workload = path(positionals[0]);
  const byDefault = workload === null && values.report ? [] : all;
  const sections = values.only === undefined ? byDefault : chooseSections(all, values.only);
  const needing = sections.find((section) => section.needsWorkload);
  if (workload === null && needing) throw new Error(`Give the path of a workload file: "${needing.name}" needs one.`);
  const root = projectRoot();
  const trial = values.quick || values.names !== undefined;
  return {
    workload,
    sections,
    names: values.names?.split(',') ?? null,
    quick: values.quick,
    everyPoint: values['every-point'],
    report: values.report,
    keep: path(values.keep),
    results: path(values.results) ?? join(root, 'bench-results', trial ? 'trial' : ''),
    docs: path(values.docs) ?? join(root, 'docs'),
    command: path(values.command) ?? join(root, 'dist/bin/fdb.js'),
  };
}

import type { Figures } from './report/figures.js';
import type { Workload } from './workload/workload.js';

/** What a section is given for one run. */
export interface Context {
  /** Small cases and few repeats: shows that everything works, and gives no figure worth quoting. */
  readonly quick: boolean;
  /** Run the peers of Experiment 3 even where they were stopped on a smaller result. */
  readonly everyPoint: boolean;
  /** Empty if no workload file was given. */
  readonly workload: Workload;
  /** This section's own directory, removed when it ends. */
  readonly scratch: string;
  /** Where the sections of one run share their stores. */
  readonly stores: string;
  /** Where DuckDB's prepared databases are, perhaps from an earlier run. */
  readonly databases: string;
  /** The script of the `fdb` command. */
  readonly command: string;
  /** Whether `--names` leaves this query, join or case in. */
  chosen(name: string): boolean;
  /** Says what is being done. */
  progress(message: string): void;
  /** Records a wrong answer. The section goes on, and the run fails. */
  fail(message: string): void;
}

/** A part of the benchmark. `Data` is saved as JSON, and `present` may be given it by a later run. */
export interface Section<Data = unknown> {
  readonly name: string;
  readonly page: 'benchmarks' | 'experiments';
  readonly needsWorkload: boolean;
  measure(context: Context): Promise<Data>;
  present(data: Data): Figures;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Measures the cases one by one. A case that throws fails the run, and the others are still measured. */
export async function eachCase<Case extends { readonly name: string }, Row>(
  context: Context,
  cases: readonly Case[],
  measure: (one: Case) => Promise<Row>,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const one of cases) {
    context.progress(one.name);
    try {
      rows.push(await measure(one));
    } catch (error) {
      context.fail(`${one.name}: ${messageOf(error)}`);
    }
  }
  return rows;
}

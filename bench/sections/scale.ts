import { rmSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { openDuckDb } from '../engines/duckdb.js';
import { fileSource } from '../engines/duckdb-database.js';
import type { Peer } from '../engines/peer.js';
import { identifier, literal } from '../engines/quote.js';
import { runStep, type StepResult, type Task } from '../engines/step.js';
import { type Answer, checkAnswers } from '../measure/answers.js';
import { median, sum } from '../measure/timing.js';
import { atMost, type Figures, nothingMeasured } from '../report/figures.js';
import { duration, factor, size, whole } from '../report/format.js';
import type { Context, Section } from '../section.js';
import { mainCase } from '../workload/cases.js';
import type { DataSet, Join } from '../workload/workload.js';

const COPIES = 10;
const PHASES = ['import', 'compile', 'query'] as const;

/** DuckDB checks the answers that it can give in this time. At ten times the input, most would take minutes. */
const CHECK_MS = 1500;

interface Size {
  readonly tableRows: number;
  /** For each phase. */
  readonly costs: readonly { readonly ms: number; readonly peakBytes: number }[];
}

interface Data {
  readonly dataSet: string;
  readonly key: string;
  readonly sizes: readonly Size[];
  readonly answers: number;
  readonly checked: number;
}

/** Writes DuckDB's tables as plain CSV files, and gives the tasks of each phase on them. */
async function tasksOn(context: Context, duckDb: Peer, dataSet: DataSet): Promise<Task[][]> {
  const imports: Task[] = [];
  for (const [i, { name }] of dataSet.tables.entries()) {
    const file = joinPath(context.scratch, `${i}.csv`);
    await duckDb.run(`COPY ${identifier(name)} TO ${literal(file)} (HEADER)`);
    imports.push({ kind: 'import', table: { name, file } });
  }
  return [
    imports,
    dataSet.joins.map(({ name, sql }) => ({ kind: 'compile', name, sql })),
    dataSet.queries.map(({ name, sql }) => ({ kind: 'query', name, sql })),
  ];
}

function measureSize(context: Context, phases: readonly Task[][], runs: number): Size & { answers: Answer[] } {
  const path = joinPath(context.scratch, 'scale.fdb');
  const rounds: StepResult[][] = Array.from({ length: runs }, () => {
    rmSync(path, { recursive: true, force: true });
    return phases.map((tasks) => runStep(context, path, tasks));
  });
  const middle = (phase: number, field: 'ms' | 'peakBytes'): number =>
    median(rounds.map((steps) => steps[phase][field]));
  return {
    tableRows: sum(rounds[0][0].answers.map(([[rows]]) => Number(rows))),
    costs: phases.map((_, phase) => ({ ms: middle(phase, 'ms'), peakBytes: middle(phase, 'peakBytes') })),
    answers: rounds[0].flatMap(({ answers }) => answers),
  };
}

/** Gives how many answers DuckDB checked. */
async function check(context: Context, duckDb: Peer, tasks: readonly Task[], answers: Answer[]): Promise<number> {
  let checked = 0;
  for (const [i, task] of tasks.entries()) {
    const { name } = task.kind === 'import' ? task.table : task;
    const sql = task.kind === 'query' ? task.sql : `SELECT count(*) FROM ${identifier(name)}`;
    const { answer } = await duckDb.time(sql, context.quick ? CHECK_MS / 5 : CHECK_MS);
    checkAnswers(context, { name, sql }, { DuckDB: answer, fdb: answers[i] });
    if (answer !== null) checked++;
  }
  return checked;
}

/** The first integer column of the join that a table has by that name, and the tables that have it. */
async function findKey(duckDb: Peer, join: Join): Promise<{ key: string; tables: string[] } | null> {
  const integers = await duckDb.run(`SELECT column_name, table_name FROM duckdb_columns()
    WHERE data_type = 'BIGINT' AND table_name IN (SELECT table_name FROM duckdb_tables())`);
  for (const [key] of await duckDb.run(`DESCRIBE ${identifier(join.name)}`)) {
    const tables = integers.filter(([column]) => column === key).map(([, table]) => identifier(String(table)));
    if (tables.length > 0) return { key: String(key), tables };
  }
  return null;
}

async function repeatUnderNewKeys(duckDb: Peer, key: string, tables: readonly string[]): Promise<void> {
  const column = identifier(key);
  const keys = tables.map((table) => `SELECT ${column} AS key FROM ${table}`).join(' UNION ALL ');
  const [[span]] = await duckDb.run(`SELECT coalesce(max(key) - min(key) + 1, 0) FROM (${keys})`);
  for (const table of tables) {
    const copy = (_: unknown, i: number): string =>
      `SELECT * REPLACE (${column} + ${BigInt(i + 1) * BigInt(String(span))} AS ${column}) FROM ${table}`;
    await duckDb.run(`INSERT INTO ${table} ${Array.from({ length: COPIES - 1 }, copy).join(' UNION ALL ')}`);
  }
}

async function measure(context: Context): Promise<Data[]> {
  const main = mainCase(context);
  if (main === null) return [];
  const { dataSet, join } = main;
  const duckDb = await openDuckDb(context);
  try {
    for (const table of dataSet.tables)
      await duckDb.run(`CREATE TABLE ${identifier(table.name)} AS FROM ${fileSource(table)}`);
    for (const { name, sql } of dataSet.joins) await duckDb.run(`CREATE VIEW ${identifier(name)} AS ${sql}`);
    const found = await findKey(duckDb, join);
    if (found === null) return [];
    context.progress('the input as it is');
    const once = measureSize(context, await tasksOn(context, duckDb, dataSet), context.quick ? 1 : 3);
    context.progress(`${COPIES} times the input`);
    await repeatUnderNewKeys(duckDb, found.key, found.tables);
    const phases = await tasksOn(context, duckDb, dataSet);
    const repeated = measureSize(context, phases, 1);
    context.progress('checking the answers');
    const checked = await check(context, duckDb, phases.flat(), repeated.answers);
    const sizes = [once, repeated].map(({ tableRows, costs }) => ({ tableRows, costs }));
    return [{ dataSet: dataSet.name, key: found.key, sizes, answers: repeated.answers.length, checked }];
  } finally {
    duckDb.close();
  }
}

function present([data]: readonly Data[]): Figures {
  if (data === undefined) return nothingMeasured('the largest join has no integer column named as in a table');
  const [once, repeated] = data.sizes;
  const growth = (phase: number, field: 'ms' | 'peakBytes'): number =>
    repeated.costs[phase][field] / once.costs[phase][field];
  const cells = (phase: number, field: 'ms' | 'peakBytes', show: (amount: number) => string): string[] => [
    ...data.sizes.map(({ costs }) => show(costs[phase][field])),
    factor(growth(phase, field)),
  ];
  const worst = (field: 'ms' | 'peakBytes'): number => Math.max(...PHASES.map((_, phase) => growth(phase, field)));
  return {
    blocks: [
      {
        head: ['Phase', 'Time', 'At ten times', 'Growth', 'Peak memory', 'At ten times', 'Growth'],
        rows: PHASES.map((name, phase) => [name, ...cells(phase, 'ms', duration), ...cells(phase, 'peakBytes', size)]),
      },
      `The ${data.dataSet} tables grow from ${whole(once.tableRows)} to ${whole(repeated.tableRows)} rows, under new ` +
        `values of ${data.key}. DuckDB checked ${data.checked} of the ${data.answers} row counts and answers in its time.`,
    ],
    targets: [
      atMost('Ten times the input, the worst phase', worst('ms'), 13, 'the time'),
      atMost('Ten times the input, the worst phase', worst('peakBytes'), 13, 'the peak memory'),
    ],
    losses: [],
  };
}

export const scale: Section<Data[]> = { name: 'scale', page: 'benchmarks', needsWorkload: true, measure, present };

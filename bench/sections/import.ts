import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { identifier } from '../engines/quote.js';
import { withStore } from '../engines/store.js';
import { checkRows } from '../measure/answers.js';
import { runProcess } from '../measure/processes.js';
import { type Contestant, inTurn, type Timing } from '../measure/timing.js';
import { atMost, lossTo, nothingMeasured } from '../report/figures.js';
import { ratio, size, time, whole } from '../report/format.js';
import { type Context, eachCase, type Section } from '../section.js';
import { fileSize, greatest, mainCase } from '../workload/cases.js';
import type { TableFile } from '../workload/workload.js';

interface Row {
  readonly name: string;
  readonly rows: string;
  readonly bytes: number;
  readonly ours: Timing;
  readonly sqlite: Timing;
}

function fdbFlags({ columns, header, null: nullText }: TableFile, delimiter: string): string[] {
  return [
    ...(delimiter === ',' ? [] : [`--delimiter=${delimiter}`]),
    ...(columns ? [`--columns=${columns}`] : []),
    ...(header ? ['--header'] : []),
    ...(nullText === undefined ? [] : [`--null=${nullText}`]),
  ];
}

function sqliteCommands({ columns, header }: TableFile, delimiter: string): string[] {
  return [
    '.mode csv',
    `.separator ${JSON.stringify(delimiter)}`,
    ...(columns ? [`CREATE TABLE plain (${columns.map(identifier)})`] : []),
    `.import ${columns && header ? '--skip 1 ' : ''}plain.csv plain`,
  ];
}

async function measureImport(context: Context, table: TableFile): Promise<Row> {
  const { scratch } = context;
  const packed = readFileSync(table.file);
  const plain = packed[0] === 0x1f && packed[1] === 0x8b ? gunzipSync(packed) : packed;
  writeFileSync(join(scratch, 'plain.csv'), plain);
  const delimiter = table.delimiter ?? (/\.tsv(\.gz)?$/i.test(table.file) ? '\t' : ',');
  const into =
    (output: string, program: string, args: readonly string[]): Contestant =>
    async () => {
      rmSync(join(scratch, output), { recursive: true, force: true });
      return runProcess(program, args, scratch);
    };
  const [ours, sqlite] = await inTurn(
    [
      into('plain.fdb', process.execPath, [
        context.command,
        'import',
        'plain.fdb',
        'plain.csv',
        ...fdbFlags(table, delimiter),
      ]),
      into('plain.db', 'sqlite3', ['plain.db', ...sqliteCommands(table, delimiter)]),
    ],
    { runs: context.quick ? 1 : 5, budgetMs: 10_000 },
  );
  const { rows } = await withStore(join(scratch, 'plain.fdb'), (store) => store.describe('plain'));
  const counted = runProcess('sqlite3', ['plain.db', 'SELECT count(*) FROM plain'], scratch).output.trim();
  checkRows(context, table.name, { SQLite: counted, fdb: rows });
  return { name: table.name, rows: String(rows), bytes: plain.length, ours, sqlite };
}

export const importing: Section<Row[]> = {
  name: 'import',
  page: 'benchmarks',
  needsWorkload: true,
  async measure(context) {
    const tables = mainCase(context)?.dataSet.tables ?? context.workload.flatMap((dataSet) => dataSet.tables);
    const table = greatest(
      tables.filter(({ file }) => !/\.(parquet|jsonl?)(\.gz)?$/i.test(file)),
      fileSize,
    );
    return eachCase(context, table ? [table] : [], (one) => measureImport(context, one));
  },
  present([row]) {
    if (row === undefined) return nothingMeasured('there is no CSV file');
    const { name, rows, bytes, ours, sqlite } = row;
    const cells = [name, whole(rows), size(bytes), time(ours), time(sqlite), ratio(ours, sqlite)];
    return {
      blocks: [{ head: ['Table', 'Rows', 'File', 'fdb', 'SQLite', 'Ratio'], rows: [cells] }],
      targets: [atMost(`Importing ${name}`, ours.ms / sqlite.ms, 2, "the time of sqlite3's .import")],
      losses: lossTo('SQLite', `Importing ${name}`, ours, sqlite),
    };
  },
};

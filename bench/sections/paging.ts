import { join } from 'node:path';
import { timeQuery, withStore } from '../engines/store.js';
import { type Answer, checkAnswers } from '../measure/answers.js';
import { inTurn, type Timing } from '../measure/timing.js';
import { atMost, nothingMeasured } from '../report/figures.js';
import { factor, time } from '../report/format.js';
import { type Context, eachCase, type Section } from '../section.js';

interface Row {
  readonly name: string;
  readonly first: Timing;
  readonly deep: Timing;
}

const TABLES = 12;
const TABLE_ROWS = 100;
const PAGE = 20;
const OFFSET = 10n ** 15n;

/** Each table holds 0 to 99, so a row in order is its own position, written in base 100. */
function pageAt(offset: bigint): Answer {
  const base = BigInt(TABLE_ROWS);
  return Array.from({ length: PAGE }, (_, row) =>
    Array.from({ length: TABLES }, (_, column) =>
      String(((offset + BigInt(row)) / base ** BigInt(TABLES - 1 - column)) % base),
    ),
  );
}

function measure(context: Context): Promise<Row[]> {
  return withStore(join(context.scratch, 'paging.fdb'), async (store) => {
    const numbers = Array.from({ length: TABLES }, (_, i) => i);
    for (const i of numbers)
      await store.import(
        `t${i}`,
        Array.from({ length: TABLE_ROWS }, (_, value) => ({ [`c${i}`]: value })),
      );
    const [tables, columns] = ['t', 'c'].map((letter) => numbers.map((i) => letter + i).join(', '));
    await store.compile('product', `SELECT * FROM ${tables}`);
    const cases = [
      { name: 'product in the query', from: tables },
      { name: 'compiled product', from: 'product' },
    ];
    return eachCase(context, cases, async ({ name, from }) => {
      const check = async (sql: string, arithmetic: Answer): Promise<string> => {
        checkAnswers(context, { name, sql }, { arithmetic, fdb: (await timeQuery(store, sql)).answer });
        return sql;
      };
      await check(`SELECT count(*) FROM ${from}`, [[String(BigInt(TABLE_ROWS) ** BigInt(TABLES))]]);
      const pages: string[] = [];
      for (const offset of [0n, OFFSET]) {
        pages.push(
          await check(`SELECT * FROM ${from} ORDER BY ${columns} LIMIT ${PAGE} OFFSET ${offset}`, pageAt(offset)),
        );
      }
      const contestants = pages.map((sql) => () => timeQuery(store, sql));
      const [first, deep] = await inTurn(contestants, { runs: context.quick ? 5 : 101, budgetMs: 2000 });
      return { name, first, deep };
    });
  });
}

export const paging: Section<Row[]> = {
  name: 'paging',
  page: 'benchmarks',
  needsWorkload: false,
  measure,
  present(rows) {
    if (rows.length === 0) return nothingMeasured('every case failed');
    const slowdown = ({ first, deep }: Row): number => deep.ms / first.ms;
    const cells = (row: Row): string[] => [row.name, time(row.first), time(row.deep), factor(slowdown(row))];
    return {
      blocks: [{ head: ['Source', 'First page', 'OFFSET 10^15', 'Deep over first'], rows: rows.map(cells) }],
      targets: [atMost('A page at OFFSET 10^15', Math.max(...rows.map(slowdown)), 1.5, 'the time of the first page')],
      losses: [],
    };
  },
};

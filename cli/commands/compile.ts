import { defineCommand } from '../arguments/command.js';
import { path } from '../arguments/flag.js';
import { readSql } from '../arguments/read-sql.js';
import { FTREE, PLAN_FLAGS, REPLACE, SQL_FILE } from '../arguments/shared-flags.js';
import { gainLine } from '../reports/gain-line.js';

export const compileCommand = defineCommand({
  name: 'compile',
  summary: "Store a query's result as a factorisation that no longer needs its sources",
  operands: ['NAME', '[SQL]'],
  flags: {
    file: SQL_FILE,
    replace: REPLACE,
    ftree: FTREE,
    workload: path('Choose the f-tree that answers the queries in this file fastest'),
    ...PLAN_FLAGS,
  },
  parsesSql: true,
  examples: [
    ['Compile a join', 'compile shop.fdb offers "SELECT * FROM orders NATURAL JOIN store"'],
    [
      'Compile it again, grouped by location',
      'compile shop.fdb offers --file offers.sql --replace --ftree "location(item(oid))"',
    ],
    ['Suit it to your queries', 'compile shop.fdb offers --file offers.sql --replace --workload daily.sql'],
  ],
  async run([name, operand], { file, ...options }, context) {
    const sql = await readSql(operand, file, context);
    const store = await context.store.open();
    context.screen.progress.announce(`compiling ${name}`);
    context.screen.summary(gainLine(await store.compile(name, sql, { ...options, ...context.control })));
  },
});

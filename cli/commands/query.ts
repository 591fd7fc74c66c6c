import { defineCommand } from '../arguments/command.js';
import { converted, count, usageError } from '../arguments/flag.js';
import { checkParameters, readSql } from '../arguments/read-sql.js';
import { OUTPUT_FLAGS, PARAMETERS, PLAN_FLAGS, SQL_FILE } from '../arguments/shared-flags.js';
import { deliver } from '../session/deliver.js';

export const queryCommand = defineCommand({
  name: 'query',
  summary: 'Answer a query on the stored factorisations',
  operands: ['[SQL]'],
  flags: {
    file: SQL_FILE,
    param: PARAMETERS,
    ...OUTPUT_FLAGS,
    sample: count('Draw N rows of the result, uniformly and without replacement'),
    seed: converted('N', 'Make the sample repeatable', 'a whole number', (given) =>
      /^-?\d+$/.test(given) ? BigInt(given) : null,
    ),
    ...PLAN_FLAGS,
  },
  parsesSql: true,
  examples: [
    ['Count by group', 'query shop.fdb "SELECT item, count(*) FROM offers GROUP BY item"'],
    [
      'Pass a value (single quotes keep $1 from the shell)',
      "query shop.fdb 'SELECT * FROM offers WHERE item = $1' --param Milk",
    ],
    ['Save a repeatable sample', 'query shop.fdb "SELECT * FROM offers" --sample 5 --seed 1 -o sample.csv'],
  ],
  async run([operand], { file, param = [], sample, seed, optimiser, cost, ...output }, context) {
    if (seed !== undefined && sample === undefined) throw usageError('--seed applies to a sample. Add --sample N.');
    const sql = await readSql(operand, file, context);
    checkParameters(sql, param);
    const store = await context.store.open();
    await deliver(
      await store.query(sql, param, { sample, seed, optimiser, cost, ...context.control }),
      output,
      context,
    );
  },
});

import { defineCommand } from '../arguments/command.js';
import { toggle } from '../arguments/flag.js';
import { checkParameters, readSql } from '../arguments/read-sql.js';
import { AS_JSON, PARAMETERS, PLAN_FLAGS, SQL_FILE } from '../arguments/shared-flags.js';
import { jsonText } from '../reports/json-text.js';

export const explainCommand = defineCommand({
  name: 'explain',
  summary: 'Show the f-plan of a query, step by step',
  operands: ['[SQL]'],
  flags: {
    file: SQL_FILE,
    param: PARAMETERS,
    json: AS_JSON,
    analyse: toggle('Run the plan, and show what each step held and took'),
    ...PLAN_FLAGS,
  },
  parsesSql: true,
  examples: [
    ['Show the plan', 'explain shop.fdb "SELECT DISTINCT oid, location FROM offers"'],
    ['Run it, with sizes and times', 'explain shop.fdb "SELECT count(*) FROM offers" --analyse'],
  ],
  async run([operand], { file, param = [], json, ...options }, context) {
    const sql = await readSql(operand, file, context);
    checkParameters(sql, param);
    const store = await context.store.open();
    const explanation = await store.explain(sql, param, { ...options, ...context.control });
    if (json) return context.screen.print(jsonText(explanation));
    const { explanationText } = await import('../reports/explanation-text.js');
    context.screen.print(await explanationText(explanation, context.screen));
  },
});

import { defineCommand } from '../arguments/command.js';
import { gainLine } from '../reports/gain-line.js';

export const refreshCommand = defineCommand({
  name: 'refresh',
  summary: 'Compile again from the remembered query',
  operands: ['NAME'],
  flags: {},
  parsesSql: true,
  examples: [
    ['Replace a source', 'import shop.fdb orders.csv --replace'],
    ['Bring what was compiled from it up to date', 'refresh shop.fdb offers'],
  ],
  async run([name], _, context) {
    const store = await context.store.open();
    context.screen.progress.announce(`compiling ${name}`);
    context.screen.summary(gainLine(await store.refresh(name, context.control)));
  },
});

import { defineCommand } from '../arguments/command.js';
import { AS_JSON } from '../arguments/shared-flags.js';
import { jsonText } from '../reports/json-text.js';

export const listCommand = defineCommand({
  name: 'list',
  summary: 'Show one line for each factorisation',
  operands: [],
  flags: { json: AS_JSON },
  examples: [
    ['Names, sizes, and which are out of date', 'list shop.fdb'],
    ['Everything that describe knows, for a program', 'list shop.fdb --json'],
  ],
  async run(_, { json }, { store, screen }) {
    const descriptions = await (await store.open()).list();
    if (json) return screen.print(jsonText(descriptions));
    if (descriptions.length === 0) return screen.remark('The store is empty. "fdb import" adds tables to it.');
    const { listText } = await import('../reports/list-text.js');
    screen.print(await listText(descriptions, screen));
  },
});

import { defineCommand } from '../arguments/command.js';

export const dropCommand = defineCommand({
  name: 'drop',
  summary: 'Remove a factorisation and free its disk space',
  operands: ['NAME'],
  flags: {},
  examples: [['Remove a source; what was compiled from it stays', 'drop shop.fdb orders']],
  async run([name], _, { store, screen, control }) {
    await (await store.open()).drop(name, control);
    screen.summary(`Dropped ${name}.`);
  },
});

import { OUTPUT_FORMATS } from '../../formats/write/output-formats.js';
import { defineCommand } from '../arguments/command.js';
import { choice, toggle } from '../arguments/flag.js';

export const shellCommand = defineCommand({
  name: 'shell',
  summary: 'Run queries interactively, with what was loaded kept in memory',
  operands: [],
  flags: {
    format: choice('NAME', OUTPUT_FORMATS, 'Format of results (default: table on a terminal, else csv)'),
    bail: toggle('Stop a script at its first error'),
  },
  parsesSql: true,
  examples: [
    ['Open the shell; .help lists its commands', 'shell shop.fdb'],
    ['Run a script', 'shell shop.fdb --bail < daily.sql'],
  ],
  async run(_, flags, context) {
    const { runShell } = await import('../shell/run-shell.js');
    await runShell(flags, context);
  },
});

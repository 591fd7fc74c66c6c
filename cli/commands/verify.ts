import { defineCommand } from '../arguments/command.js';
import { AS_JSON } from '../arguments/shared-flags.js';
import { jsonText } from '../reports/json-text.js';
import { ReportedFailure } from '../session/failure.js';

export const verifyCommand = defineCommand({
  name: 'verify',
  summary: 'Check every checksum and every invariant',
  operands: [],
  flags: { json: AS_JSON },
  examples: [['Check a store after copying it; damage gives exit status 3', 'verify shop.fdb']],
  async run(_, { json }, context) {
    const { screen } = context;
    const store = await context.store.open();
    screen.progress.announce('verifying');
    const verification = await store.verify(context.control);
    if (json) screen.print(jsonText(verification));
    else if (verification.ok) screen.summary('ok: no damage found.');
    for (const { name, message } of verification.problems) {
      screen.error(message.includes(`"${name}"`) ? message : `${name}: ${message}`);
    }
    if (!verification.ok) throw new ReportedFailure(3);
  },
});

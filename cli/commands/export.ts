import { defineCommand } from '../arguments/command.js';
import { text } from '../arguments/flag.js';
import { OUTPUT_FLAGS } from '../arguments/shared-flags.js';
import { deliver } from '../session/deliver.js';

export const exportCommand = defineCommand({
  name: 'export',
  summary: 'Write one factorisation out',
  operands: ['NAME'],
  flags: { ...OUTPUT_FLAGS, part: text('I/N', 'Write only the I-th of N near-equal slices, counting from 1') },
  examples: [
    ['All its rows, compressed', 'export shop.fdb offers --output offers.csv.gz'],
    ['The factorisation itself, which import restores', 'export shop.fdb offers --output offers.msgpack'],
    ['The second of eight slices', 'export shop.fdb offers --part 2/8 --output offers-2.parquet'],
  ],
  async run([name], flags, context) {
    const store = await context.store.open();
    await deliver(await store.read(name, context.control), flags, context);
  },
});

import { writeFile } from 'node:fs/promises';
import { FdbError } from '../../src/errors/fdb-error.js';
import { defineCommand } from '../arguments/command.js';
import { path, toggle, usageError } from '../arguments/flag.js';
import { AS_JSON } from '../arguments/shared-flags.js';
import { jsonText } from '../reports/json-text.js';

export const describeCommand = defineCommand({
  name: 'describe',
  summary: 'Show the columns, f-tree and sizes of a factorisation',
  operands: ['NAME'],
  flags: {
    json: AS_JSON,
    svg: path('Also draw the f-tree in this SVG file; with -, print only the picture'),
    expression: toggle("Add the f-representation in the paper's notation, cut short when it is large"),
  },
  examples: [
    ['See how it is stored', 'describe shop.fdb offers'],
    ['Draw it', 'describe shop.fdb offers --svg offers.svg'],
  ],
  async run([name], { json, svg, expression }, { store, screen }) {
    if (json && svg === '-') throw usageError('--json and --svg - both use standard output. Give --svg a file name.');
    const description = await (await store.open()).describe(name, { expression });
    if (svg !== undefined) {
      const picture = await (await import('../reports/ftree-svg.js')).ftreeSvg(description);
      if (svg === '-') return screen.print(picture);
      await writeFile(svg, picture).catch((cause: Error) => {
        throw new FdbError('IO_ERROR', `Cannot write "${svg}" (${cause.message}). Check the path after --svg.`, {
          cause,
        });
      });
    }
    if (json) return screen.print(jsonText(description));
    const { descriptionText } = await import('../reports/description-text.js');
    screen.print(await descriptionText(description, screen));
  },
});

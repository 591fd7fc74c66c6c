import { tableNameOf } from '../../formats/read/table-name.js';
import { nameKey } from '../../src/values/names.js';
import { defineCommand } from '../arguments/command.js';
import { text, toggle, usageError } from '../arguments/flag.js';
import { READING_FLAGS } from '../arguments/reading-flags.js';
import { FTREE, REPLACE } from '../arguments/shared-flags.js';
import { gainLine } from '../reports/gain-line.js';
import { claimInput } from '../session/context.js';

export const importCommand = defineCommand({
  name: 'import',
  summary: 'Store each file (or - for standard input) as a table named after it',
  operands: ['FILE...'],
  flags: {
    name: text('NAME', 'Call the table this instead'),
    replace: REPLACE,
    ftree: FTREE,
    noDiscover: toggle('Do not look for structure in the rows'),
    ...READING_FLAGS,
  },
  examples: [
    ['Store two files as the tables orders and store', 'import shop.fdb orders.csv store.csv.gz'],
    [
      'A file with no header, whose ids stay text',
      'import shop.fdb links.txt --columns src,dst --type src=text,dst=text',
    ],
    ['Standard input needs a name', 'import shop.fdb - --name sales < sales.jsonl'],
  ],
  async run(files, { name, replace, ftree, noDiscover, ...reading }, context) {
    if (ftree !== undefined && files.length > 1) {
      throw usageError('--ftree describes one table, but there are several files. Import them one by one.');
    }
    const sources = nameSources(files, name);
    if (files.includes('-')) claimInput(context);
    const { importFiles } = await import('../session/import-files.js');
    const descriptions = await importFiles(sources, reading, { replace, ftree, noDiscover }, context);
    for (const description of descriptions) context.screen.summary(gainLine(description));
  },
});

function nameSources(files: readonly string[], name: string | undefined): { file: string; name: string }[] {
  if (name !== undefined) {
    if (files.length > 1)
      throw usageError('--name names one table, but there are several files. Import them one by one.');
    return [{ file: files[0], name }];
  }
  if (files.includes('-')) throw usageError('Standard input has no name. Import it alone, with --name NAME.');
  const sources = files.map((file) => ({ file, name: tableNameOf(file) }));
  for (const source of sources) {
    const first = sources.find((other) => nameKey(other.name) === nameKey(source.name));
    if (first === source) continue;
    throw usageError(
      `"${first?.file}" and "${source.file}" would both be called "${source.name}". Import one of them alone, with --name.`,
    );
  }
  return sources;
}

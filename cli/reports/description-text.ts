import { terminalLines, terminalText } from '../../formats/write/terminal-text.js';
import type { Description } from '../../src/execution/reports.js';
import { byteSize, costText, counted, grouped } from './figures.js';
import { flatValues, gainOf } from './gain-line.js';
import { gridLines } from './grid.js';
import { type Page, wrapped } from './page.js';
import { treeBranches } from './tree-branches.js';

const LABEL_WIDTH = 12;

export async function descriptionText(description: Description, page: Page): Promise<string> {
  const { name, rows, columns, bytes, nodes } = description;
  const types = new Map(columns.map((column) => [column.name, column.type]));
  const tree = await gridLines(
    [
      { heading: 'f-tree' },
      { heading: 'type' },
      { heading: 'stored', figures: true },
      { heading: 'unshared', figures: true },
    ],
    treeBranches(nodes).map(({ node, drawing }) => [
      drawing,
      [...new Set(node.attributes.map((attribute) => types.get(attribute)))].join('='),
      grouped(node.storedValues),
      grouped(node.singletons),
    ]),
    page,
  );
  const sizes = `${counted(rows, 'row')}, ${counted(columns.length, 'column')}, ${byteSize(bytes)}`;
  return [`${page.style.bold(terminalText(name))}: ${sizes}`, '', ...tree, '', ...facts(description, page), ''].join(
    '\n',
  );
}

function facts(description: Description, { width, style }: Page): string[] {
  const { columns, ftree, cost, storedValues, singletons, sql, staleSources, expression } = description;
  const indent = ' '.repeat(LABEL_WIDTH);
  const labelled = (label: string, lines: readonly string[]): string[] =>
    lines.map((line, i) => (i === 0 ? style.dim(label.padEnd(LABEL_WIDTH)) : indent) + line);
  const paragraph = (label: string, text: string): string[] =>
    labelled(
      label,
      terminalLines(text.replaceAll('\r\n', '\n').trim())
        .split('\n')
        .flatMap((line) => wrapped(line, width && width - LABEL_WIDTH)),
    );
  const gain = gainOf(description);
  const values = `${grouped(storedValues)} stored, ${grouped(singletons)} unshared, ${grouped(flatValues(description))} flat`;
  const stale = `${staleSources.join(', ')}: replaced or dropped since this was compiled. "fdb refresh" compiles it again.`;
  return [
    ...paragraph('values', gain === null ? values : `${values} (${gain})`),
    ...paragraph('columns', columns.map(({ name }) => terminalText(name)).join(', ')),
    // On one line, to be pasted after --ftree.
    ...labelled('f-tree', [terminalText(ftree)]),
    ...paragraph('s(T)', costText(cost)),
    ...(sql === null ? [] : paragraph('query', sql)),
    ...(staleSources.length === 0 ? [] : paragraph('stale', stale)),
    ...(expression === undefined ? [] : paragraph('expression', expression)),
  ];
}

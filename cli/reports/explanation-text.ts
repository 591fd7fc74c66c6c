import { terminalText } from '../../formats/write/terminal-text.js';
import type { Explanation, StepReport } from '../../src/execution/reports.js';
import { parseFTree } from '../../src/ftree/text.js';
import { byteSize, costText, counted, grouped, milliseconds } from './figures.js';
import { gridLines } from './grid.js';
import { type Page, wrapped } from './page.js';
import { treeBranches } from './tree-branches.js';

const INDENT = '     ';

/** Once the drawings have taken this many lines, only the last f-tree is drawn. */
const MOST_DRAWN = 2000;

/** Each step, with the f-tree after it wherever that or its sizes changed. */
export async function explanationText(
  { steps, planCost, resultCost, bytesRead }: Explanation,
  page: Page,
): Promise<string> {
  const lines: string[] = [];
  let previous = '';
  let drawn = 0;
  for (const [i, step] of steps.entries()) {
    lines.push(...headingLines(i + 1, step, page));
    if (drawn >= MOST_DRAWN && i < steps.length - 1) continue;
    const tree = await treeLines(step, { ...page, width: page.width && page.width - INDENT.length });
    if (tree.join('\n') !== previous) {
      lines.push(...tree.map((line) => INDENT + line));
      drawn += tree.length;
    }
    lines.push('');
    previous = tree.join('\n');
  }
  const read = bytesRead === undefined ? '' : `, ${byteSize(bytesRead)} read`;
  return `${[...lines, `plan s(f) = ${costText(planCost)}, result s(T) = ${costText(resultCost)}${read}`].join('\n')}\n`;
}

function headingLines(number: number, { operator, detail, cost, storedValues, ms }: StepReport, page: Page): string[] {
  const figures = [`s(T) = ${costText(cost)}`];
  if (storedValues !== undefined) figures.push(counted(storedValues, 'stored value'));
  if (ms !== undefined) figures.push(milliseconds(ms));
  const [first, ...rest] = wrapped(`${number}. ${operator} ${terminalText(detail)}`.trimEnd(), page.width, '   ');
  const lines = [first.replace(operator, page.style.bold(operator)), ...rest];
  const note = `(${figures.join(', ')})`;
  if (rest.length > 0 || first.length + 2 + note.length > (page.width ?? Number.POSITIVE_INFINITY)) {
    return [...lines, `   ${page.style.dim(note)}`];
  }
  return [`${lines[0]}  ${page.style.dim(note)}`];
}

function treeLines({ ftree, nodes }: StepReport, page: Page): Promise<string[]> {
  if (nodes === undefined) {
    return gridLines(
      [{ heading: '' }],
      treeBranches(parseFTree(ftree)).map(({ drawing }) => [drawing]),
      page,
    );
  }
  const rows = treeBranches(nodes).map(({ node, drawing }) => [drawing, grouped(node.storedValues)]);
  return gridLines([{ heading: '' }, { heading: '', figures: true }], rows, page);
}

import { terminalText } from '../../formats/write/terminal-text.js';
import { cutToWidth, loadMeasure } from '../../formats/write/text-width.js';
import type { Description, NodeReport } from '../../src/execution/reports.js';
import { byteSize, counted, grouped } from './figures.js';
import { flatValues, gainOf } from './gain-line.js';
import { treeBranches } from './tree-branches.js';

/** Text is set in a monospace font, so that its width is known without the font. */
const CELL = 8;
const LONGEST_NAME = 40;
const MARGIN = 20;
const PADDING = 10;
const TITLE_HEIGHT = 52;
const BOX_HEIGHT = 68;
const LEVEL_HEIGHT = BOX_HEIGHT + 32;
const GAP = 16;

const STYLE = `
  text { font: 13px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; fill: #57606a; white-space: pre }
  .name { font-weight: bold; fill: #1f2328 }
  .stored { fill: #0550ae }
  .box { fill: #f6f8fa; stroke: #8c959f }
  path { fill: none; stroke: #8c959f; stroke-width: 2 }
`;

interface Box {
  readonly name: string;
  readonly shownName: string;
  readonly stored: string;
  readonly flat: string;
  readonly width: number;
  /** The width that its whole subtree needs. */
  readonly span: number;
  readonly levels: number;
  readonly children: readonly Box[];
}

/** The f-tree as a picture, with the values that each node stores and those that its columns have when flat. */
export async function ftreeSvg(description: Description): Promise<string> {
  const { rows, bytes, storedValues, nodes } = description;
  const nameOf = (node: NodeReport): string => terminalText(node.attributes.join(' = '));
  const title = terminalText(description.name);
  const measure = await loadMeasure([title, ...treeBranches(nodes).map(({ node }) => nameOf(node))]);

  const boxOf = (node: NodeReport): Box => {
    const name = nameOf(node);
    const shownName = cutToWidth(name, LONGEST_NAME, measure);
    const [stored, flat] = [grouped(node.storedValues), grouped(rows * BigInt(node.attributes.length))];
    const cells = Math.max(measure(shownName), 'stored '.length + Math.max(stored.length, flat.length));
    const width = cells * CELL + 2 * PADDING;
    const children = node.children.map(boxOf);
    return {
      name,
      shownName,
      stored,
      flat,
      width,
      span: Math.max(width, spanOf(children)),
      levels: 1 + levelsOf(children),
      children,
    };
  };
  const roots = nodes.map(boxOf);

  const gain = gainOf(description);
  const heading = `${cutToWidth(title, LONGEST_NAME, measure)}: ${counted(rows, 'row')} in ${byteSize(bytes)}`;
  const totals = `${grouped(storedValues)} values stored, ${grouped(flatValues(description))} flat${gain === null ? '' : ` (${gain})`}`;
  const width = 2 * MARGIN + Math.max(spanOf(roots), CELL * measure(heading), CELL * totals.length);
  const height = 2 * MARGIN + TITLE_HEIGHT + Math.max(0, (levelsOf(roots) - 1) * LEVEL_HEIGHT + BOX_HEIGHT);
  const elements: string[] = [];
  drawRow(roots, width / 2, MARGIN + TITLE_HEIGHT, false, elements);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>The f-tree of ${escaped(title)}</title>`,
    `<style>${STYLE}</style>`,
    `<rect width="${width}" height="${height}" rx="6" fill="#fff"/>`,
    text(heading, width / 2, MARGIN + 12, 'middle', 'name'),
    text(totals, width / 2, MARGIN + 32, 'middle'),
    ...elements,
    '</svg>\n',
  ].join('\n');
}

function spanOf(boxes: readonly Box[]): number {
  return boxes.reduce((sum, box) => sum + GAP + box.span, -GAP);
}

function levelsOf(boxes: readonly Box[]): number {
  return boxes.reduce((most, box) => Math.max(most, box.levels), 0);
}

/** Draws siblings side by side around `centre`, where their parent is if they have one. */
function drawRow(boxes: readonly Box[], centre: number, top: number, hasParent: boolean, into: string[]): void {
  const drop = (LEVEL_HEIGHT - BOX_HEIGHT) / 2;
  let left = centre - spanOf(boxes) / 2;
  for (const box of boxes) {
    const middle = left + box.span / 2;
    if (hasParent) into.push(`<path d="M${centre} ${top - 2 * drop}v${drop}H${middle}v${drop}"/>`);
    into.push(drawBox(box, middle, top));
    drawRow(box.children, middle, top + LEVEL_HEIGHT, true, into);
    left += box.span + GAP;
  }
}

function drawBox({ name, shownName, stored, flat, width }: Box, middle: number, top: number): string {
  const [left, right] = [middle - width / 2 + PADDING, middle + width / 2 - PADDING];
  return [
    `<g><title>${escaped(name)}</title>`,
    `<rect class="box" x="${middle - width / 2}" y="${top}" width="${width}" height="${BOX_HEIGHT}" rx="6"/>`,
    text(shownName, middle, top + 20, 'middle', 'name'),
    text('stored', left, top + 40, 'start', 'stored') + text(stored, right, top + 40, 'end', 'stored'),
    `${text('flat', left, top + 57, 'start') + text(flat, right, top + 57, 'end')}</g>`,
  ].join('\n');
}

function text(content: string, x: number, y: number, anchor: string, kind?: string): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}"${kind ? ` class="${kind}"` : ''}>${escaped(content)}</text>`;
}

/** `terminalText` has dealt with control characters. What else XML forbids is replaced. */
function escaped(content: string): string {
  return content.replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`).replace(/[\ufffe\uffff\p{Cs}]/gu, '\ufffd');
}

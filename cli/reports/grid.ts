import { terminalText } from '../../formats/write/terminal-text.js';
import { cutToWidth, loadMeasure } from '../../formats/write/text-width.js';
import type { Page } from './page.js';

export interface GridColumn {
  readonly heading: string;
  /** Figures stand on the right, and are never cut. */
  readonly figures?: boolean;
}

const GAP = '  ';
const NARROWEST_TEXT = 12;

/** Aligned lines, under a line of headings unless all are empty. Text is cut, widest first, to fit the page. */
export async function gridLines(
  columns: readonly GridColumn[],
  rows: readonly (readonly string[])[],
  { width, style }: Page,
): Promise<string[]> {
  const headed = columns.some(({ heading }) => heading !== '');
  const cells = [...(headed ? [columns.map(({ heading }) => heading)] : []), ...rows].map((row) =>
    row.map(terminalText),
  );
  const measure = await loadMeasure(cells.flat());
  const whole = columns.map((_, i) => cells.reduce((widest, row) => Math.max(widest, measure(row[i])), 0));
  const cutAt = (limit: number): number[] =>
    whole.map((size, i) => (columns[i].figures ? size : Math.min(size, limit)));
  const lineWidth = (sizes: number[]): number => sizes.reduce((sum, size) => sum + GAP.length + size);
  let limit = width ?? Number.POSITIVE_INFINITY;
  while (width !== null && limit > NARROWEST_TEXT && lineWidth(cutAt(limit)) > width) limit--;
  const widths = cutAt(limit);

  return cells.map((row, line) => {
    const padded = row.map((cell, i) => {
      const text = cutToWidth(cell, widths[i], measure);
      const padding = ' '.repeat(widths[i] - measure(text));
      return columns[i].figures ? padding + text : text + padding;
    });
    const text = padded.join(GAP).trimEnd();
    return headed && line === 0 ? style.dim(text) : text;
  });
}

/**
 * Rewrites the figures in the docs. A page marks each place with `<!-- figures: NAME -->` and `<!-- end -->`.
 * NAME is a section, or `targets`, `losses` or `machine`, which sum up all the sections of the page.
 */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Section } from '../section.js';
import { renderChart } from './charts.js';
import type { Figures } from './figures.js';
import { load, type Saved } from './results.js';
import { escaped, markdown, markdownTable, targetTable } from './text.js';

interface Measured {
  readonly name: string;
  readonly saved: Saved;
  readonly figures: Figures;
}

function replaceFigures(page: string, name: string, text: string): string {
  const marker = `<!-- figures: ${name} -->`;
  const start = page.indexOf(marker);
  const end = page.indexOf('<!-- end -->', start);
  if (start < 0 || end < 0) throw new Error(`The docs lack the marker ${marker}, or the <!-- end --> after it.`);
  return `${page.slice(0, start)}${marker}\n\n${text}\n\n${page.slice(end)}`;
}

function machines(measured: readonly Measured[]): string {
  const lineOf = ({ saved }: Measured): string => `Measured on ${saved.date}: ${escaped(saved.machine)}`;
  const lines = [...new Set(measured.map(lineOf))];
  const namesOf = (line: string): string[] => measured.filter((one) => lineOf(one) === line).map(({ name }) => name);
  return lines.map((line) => (lines.length > 1 ? `${line} (${namesOf(line).join(', ')}).` : `${line}.`)).join('\n\n');
}

function summaries(measured: readonly Measured[]): Record<string, string> {
  const losses = measured.flatMap(({ figures }) => figures.losses);
  return {
    targets: markdownTable(targetTable(measured.flatMap(({ figures }) => figures.targets))),
    losses: losses.map((loss) => `- ${escaped(loss)}`).join('\n') || 'No measured case is lost.',
    machine: machines(measured),
  };
}

async function rewritePage(docs: string, name: string, measured: readonly Measured[], whole: boolean): Promise<void> {
  const file = join(docs, `${name}.md`);
  let page = readFileSync(file, 'utf8');
  for (const { name, saved, figures } of measured) {
    const warning = saved.quick ? ['From a --quick run, with small cases and few repeats.'] : [];
    page = replaceFigures(page, name, [...warning, ...figures.blocks].map(markdown).join('\n\n'));
    for (const block of figures.blocks) {
      if (typeof block === 'string' || !('spec' in block)) continue;
      mkdirSync(join(docs, 'charts'), { recursive: true });
      writeFileSync(join(docs, 'charts', `${block.name}.svg`), await renderChart(block));
    }
  }
  for (const [name, text] of whole ? Object.entries(summaries(measured)) : []) page = replaceFigures(page, name, text);
  writeFileSync(file, page);
}

/** Leaves alone the figures of a section without whole and faultless results. Gives a line for each page. */
export async function writeReport(sections: readonly Section[], results: string, docs: string): Promise<string[]> {
  const lines: string[] = [];
  for (const page of new Set(sections.map((section) => section.page))) {
    const measured: Measured[] = [];
    const lacking: string[] = [];
    for (const section of sections.filter((one) => one.page === page)) {
      const saved = load(results, section.name);
      if (saved === null || saved.partial || saved.problems.length > 0) lacking.push(section.name);
      else measured.push({ name: section.name, saved, figures: section.present(saved.data) });
    }
    if (measured.length > 0) await rewritePage(docs, page, measured, lacking.length === 0);
    const left = ` No good results for ${lacking.join(', ')}: those figures and the summaries stay as they were.`;
    const rewrote = measured.map(({ name }) => name).join(', ') || 'nothing';
    lines.push(`${page}.md: rewrote ${rewrote}.${lacking.length > 0 ? left : ''}`);
  }
  return lines;
}

import type { Block, Table, Target } from './figures.js';

function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}

/** Keeps a workload's names from being read as Markdown or HTML. */
export function escaped(text: string): string {
  return printable(text).replace(/[\\`*|<[\]]|&(?=#?\w+;)|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, '\\$&');
}

function holdsNumbers({ rows }: Table, column: number): boolean {
  return column > 0 && rows.every((row) => /^(> )?[\d–]/.test(row[column]));
}

export function markdownTable(table: Table): string {
  const rule = table.head.map((_, column) => (holdsNumbers(table, column) ? '--:' : '---'));
  const lines = [table.head.map(escaped), rule, ...table.rows.map((row) => row.map(escaped))];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function terminalTable(table: Table): string {
  const lines = [table.head, ...table.rows].map((row) => row.map(printable));
  const pads = table.head.map((_, column) => {
    const width = Math.max(...lines.map((cells) => cells[column].length));
    return holdsNumbers(table, column) ? (cell: string) => cell.padStart(width) : (cell: string) => cell.padEnd(width);
  });
  return lines
    .map((cells) =>
      cells
        .map((cell, column) => pads[column](cell))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export function targetTable(targets: readonly Target[]): Table {
  return {
    head: ['Work', 'Target', 'Measured', 'Verdict'],
    rows: targets.map(({ work, target, measured, met }) => [work, target, measured, met ? 'met' : 'MISSED']),
  };
}

export function markdown(block: Block): string {
  if (typeof block === 'string') return escaped(block);
  return 'head' in block ? markdownTable(block) : `![${escaped(block.description)}](charts/${block.name}.svg)`;
}

/** Charts are left out. */
export function terminal(blocks: readonly Block[]): string {
  const texts = blocks.flatMap((block) => {
    if (typeof block === 'string') return [printable(block)];
    return 'head' in block && block.rows.length > 0 ? [terminalTable(block)] : [];
  });
  return texts.map((text) => `${text}\n\n`).join('');
}

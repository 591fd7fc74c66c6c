import type { Style } from '../session/style.js';

/** Where a report will be shown. */
export interface Page {
  /** Null if nothing need be cut. */
  readonly width: number | null;
  readonly style: Style;
}

/** Breaks a paragraph between words, and leaves it whole where there is no width to fit. */
export function wrapped(paragraph: string, width: number | null, indent = ''): string[] {
  const lines: string[] = [];
  for (const word of paragraph.split(' ')) {
    const last = lines.length - 1;
    if (last >= 0 && (width === null || lines[last].length + word.length < width)) lines[last] += ` ${word}`;
    else lines.push(last < 0 ? word : indent + word);
  }
  return lines;
}

/** How many terminal cells a line of text takes. */
export type Measure = (text: string) => number;

/** A measure for these texts and their cut forms. string-width is slow to load, and plain ASCII does not need it. */
export async function loadMeasure(texts: readonly (string | null)[]): Promise<Measure> {
  if (texts.every((text) => text === null || /^[ -~]*$/.test(text))) return (text) => text.length;
  return (await import('string-width')).default;
}

let segmenter: Intl.Segmenter | undefined;

/** Text that is too wide loses its end, between two graphemes, and gets an ellipsis. */
export function cutToWidth(text: string, width: number, measure: Measure): string {
  if (measure(text) <= width) return text;
  if (/^[ -~]*$/.test(text)) return `${text.slice(0, width - 1)}…`;
  segmenter ??= new Intl.Segmenter();
  let kept = '';
  let used = 1;
  for (const { segment } of segmenter.segment(text)) {
    used += measure(segment);
    if (used > width) break;
    kept += segment;
  }
  return `${kept}…`;
}

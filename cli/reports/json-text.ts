const LINE_WIDTH = 100;

/** A report as indented JSON. A bigint is a JSON number with all its digits. */
export function jsonText(report: unknown): string {
  return `${format(report, '')}\n`;
}

function format(value: unknown, indent: string): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'string') return quoted(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  // A path through a thousand columns would otherwise be mostly spaces.
  const inner = indent.length < LINE_WIDTH ? `${indent}  ` : indent;
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const items = Array.isArray(value)
    ? value.map((item) => format(item, inner))
    : Object.entries(value).flatMap(([key, item]) =>
        item === undefined ? [] : `${quoted(key)}: ${format(item, inner)}`,
      );
  const length = items.reduce((sum, item) => sum + item.length + 2, indent.length);
  if (items.length === 0 || length <= LINE_WIDTH) return open + items.join(', ') + close;
  return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}

/** Also escapes the controls that JSON allows, but that would drive a terminal or reorder its text. */
function quoted(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

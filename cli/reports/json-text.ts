const LINE_WIDTH = 100;

/** An array or object that is being written. */
interface Level {
  /** Its key in the object that holds it, with the colon. */
  readonly label: string;
  readonly brackets: string;
  readonly indent: string;
  readonly members: readonly (readonly [label: string, value: unknown])[];
  /** The members written so far. */
  readonly items: string[];
}

/** A report as indented JSON. A bigint is a JSON number with all its digits. It may nest deeper than the call stack. */
export function jsonText(report: unknown): string {
  const levels: Level[] = [];
  let level: Level = { label: '', brackets: '', indent: '', members: [['', report]], items: [] };
  for (;;) {
    if (level.items.length === level.members.length) {
      const outer = levels.pop();
      if (outer === undefined) return `${level.items[0]}\n`;
      outer.items.push(level.label + closed(level));
      level = outer;
      continue;
    }
    const [label, value] = level.members[level.items.length];
    if (typeof value !== 'object' || value === null) {
      level.items.push(label + scalar(value));
      continue;
    }
    const indent = levels.length === 0 ? '' : deeper(level.indent);
    levels.push(level);
    level = { label, brackets: Array.isArray(value) ? '[]' : '{}', indent, members: membersOf(value), items: [] };
  }
}

function scalar(value: unknown): string {
  return typeof value === 'bigint' ? String(value) : typeof value === 'string' ? quoted(value) : JSON.stringify(value);
}

function membersOf(value: object): Level['members'] {
  if (Array.isArray(value)) return value.map((item) => ['', item]);
  return Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => [`${quoted(key)}: `, item]);
}

/** A path through a thousand columns would otherwise be mostly spaces. */
function deeper(indent: string): string {
  return indent.length < LINE_WIDTH ? `${indent}  ` : indent;
}

function closed({ brackets: [open, close], indent, items }: Level): string {
  const length = items.reduce((sum, item) => sum + item.length + 2, indent.length);
  if (items.length === 0 || length <= LINE_WIDTH) return open + items.join(', ') + close;
  const inner = deeper(indent);
  // `join` would copy the text of a deep member once for each level above it.
  return `${open}\n${inner}${items.reduce((text, item) => `${text},\n${inner}${item}`)}\n${indent}${close}`;
}

/** Also escapes the controls that JSON allows, but that would drive a terminal or reorder its text. */
function quoted(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

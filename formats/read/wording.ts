const LONGEST_SHOWN = 60;

/** Text from a file as it may stand in a message: quoted, short, on one line, and unable to drive a terminal. */
export function shown(text: string): string {
  const cut = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
  return withoutControls(JSON.stringify(cut));
}

export function withoutControls(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** `--type price=real`, quoted for a shell where the name needs it. */
export function typeFlag(column: string, type: string): string {
  if (column.length > LONGEST_SHOWN) return `--type COLUMN=${type}`;
  if (/^[\p{L}\p{N}_.-]+$/u.test(column)) return `--type ${column}=${type}`;
  return `--type '${withoutControls(column).replaceAll("'", "'\\''")}=${type}'`;
}

/** `1 field`, `1,200 fields`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function mebibytes(bytes: number): string {
  return `${Math.ceil(bytes / 2 ** 20).toLocaleString('en')} MiB`;
}

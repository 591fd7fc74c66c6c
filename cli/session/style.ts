export type Style = Readonly<Record<'bold' | 'dim' | 'red' | 'yellow', (text: string) => string>>;

/** Colour only on a terminal, and not with NO_COLOR. */
export function styleFor(stream: { readonly isTTY?: boolean }): Style {
  const coloured = stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const paint = (code: number) => (text: string) => (coloured && text !== '' ? `\x1b[${code}m${text}\x1b[0m` : text);
  return { bold: paint(1), dim: paint(2), red: paint(31), yellow: paint(33) };
}

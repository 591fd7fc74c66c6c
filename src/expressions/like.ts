import { badValue } from './overload.js';

/**
 * Compiles a LIKE pattern. The stretches between `%` signs have a fixed length, so each is matched at its first
 * possible place and never tried again: the time is at most the product of the two lengths.
 */
export function likeMatcher(pattern: string, escapeCharacter: string): (text: string) => boolean {
  const stretches = splitPattern(pattern, escapeCharacter);
  const first = stretches[0];
  if (stretches.length === 1) return (text) => matchAt(first, text, 0) === text.length;
  const last = stretches[stretches.length - 1];
  const middle = stretches.slice(1, -1).filter((stretch) => stretch.length > 0);
  return (text) => {
    let position = matchAt(first, text, 0);
    for (let i = 0; i < middle.length && position >= 0; i++) position = findFrom(middle[i], text, position);
    return position >= 0 && startOfSuffix(last, text) >= position;
  };
}

/** Literal text, and null for each `_`. */
type Stretch = (string | null)[];

function splitPattern(pattern: string, escapeCharacter: string): Stretch[] {
  if ([...escapeCharacter].length > 1) badValue('The ESCAPE of a LIKE pattern must be one character, or empty.');
  const stretches: Stretch[] = [[]];
  let escaped = false;
  for (const character of pattern) {
    const stretch = stretches[stretches.length - 1];
    if (!escaped && character === escapeCharacter) {
      escaped = true;
      continue;
    }
    if (!escaped && character === '%') stretches.push([]);
    else if (!escaped && character === '_') stretch.push(null);
    else if (typeof stretch.at(-1) === 'string') stretch[stretch.length - 1] += character;
    else stretch.push(character);
    escaped = false;
  }
  if (escaped) badValue('A LIKE pattern ends with its escape character. Write it twice to match it.');
  return stretches;
}

/** Where the stretch ends if it starts at `start`, or -1. */
function matchAt(stretch: Stretch, text: string, start: number): number {
  let position = start;
  for (const piece of stretch) {
    if (piece === null ? position >= text.length : !text.startsWith(piece, position)) return -1;
    position += piece === null ? widthAt(text, position) : piece.length;
  }
  return position;
}

/** Where the first match at or after `from` ends, or -1. */
function findFrom(stretch: Stretch, text: string, from: number): number {
  const head = stretch[0];
  for (let start = from; start < text.length; start += widthAt(text, start)) {
    if (head !== null) start = text.indexOf(head, start);
    if (start < 0) break;
    const end = matchAt(stretch, text, start);
    if (end >= 0) return end;
  }
  return -1;
}

/** Where the stretch starts if it ends the text, or -1. */
function startOfSuffix(stretch: Stretch, text: string): number {
  let start = text.length;
  for (let i = stretch.length - 1; i >= 0 && start >= 0; i--) start -= stretch[i]?.length ?? widthAt(text, start - 2);
  return start >= 0 && matchAt(stretch, text, start) === text.length ? start : -1;
}

function widthAt(text: string, position: number): number {
  return (text.charCodeAt(position) & 0xfc00) === 0xd800 ? 2 : 1;
}

/** Positions and lengths count code points, from 1. */
import { createRequire } from 'node:module';
import { FdbError } from '../errors/fdb-error.js';
import { LIMITS } from '../errors/limits.js';
import type { Value } from '../values/value.js';
import type { Integer } from './integers.js';
import { likeMatcher } from './like.js';
import { badValue, type FunctionFamily, type Overload, overload, rememberLast, variadic } from './overload.js';

let hashes: typeof import('node:crypto') | undefined;

/** node:crypto is slow to load, and few queries need it. */
function createHash(algorithm: string) {
  hashes ??= createRequire(import.meta.url)('node:crypto') as typeof import('node:crypto');
  return hashes.createHash(algorithm);
}

const SURROGATE = /[\ud800-\udfff]/;
const NOT_ASCII = /[\u0080-\uffff]/;
const SPACE = /\p{Zs}/u;

/** Something to index and slice by code point: the text itself, unless it holds surrogate pairs. */
function characters(text: string): string | string[] {
  return SURROGATE.test(text) ? [...text] : text;
}

function slice(text: string, from: number, to?: number): string {
  const part = characters(text).slice(from, to);
  return typeof part === 'string' ? part : part.join('');
}

/** Call before making text that may be longer than its inputs. */
export function checkLength(length: number): void {
  if (length <= LIMITS.fieldBytes) return;
  const limit = LIMITS.fieldBytes.toLocaleString('en');
  throw new FdbError('LIMIT_EXCEEDED', `A text value would pass the limit of ${limit} characters. Make it shorter.`);
}

function join(parts: readonly Value[], separator: string): string {
  const texts = parts.filter((part) => typeof part === 'string');
  checkLength(texts.reduce((length, text) => length + text.length + separator.length, -separator.length));
  return texts.join(separator);
}

/** A negative start counts from the end, and a negative length takes what comes before the start. */
function substring(text: string, start: Integer, length: Integer = Infinity): string {
  const from = start < 0 ? characters(text).length + Number(start) : Number(start) - 1;
  const to = from + Number(length);
  return slice(text, Math.max(0, Math.min(from, to)), Math.max(0, from, to));
}

/** Each character maps to one character, whatever stands beside it: so not ß to SS, nor a final Σ to ς. */
function changeCase(text: string, change: (text: string) => string, exceptions: Record<string, string>): string {
  if (!NOT_ASCII.test(text)) return change(text);
  return Array.from(text, (character) => {
    const changed = change(character);
    return exceptions[character] ?? (changed.length === character.length ? changed : character);
  }).join('');
}

const lower = (text: string): string => changeCase(text, (part) => part.toLowerCase(), { İ: 'i' });
const upper = (text: string): string => changeCase(text, (part) => part.toUpperCase(), { ß: 'ẞ' });

function trimming(start: boolean, end: boolean): Overload[] {
  const trim = (text: string, unwanted: (character: string) => boolean): string => {
    const all = characters(text);
    let from = 0;
    let to = all.length;
    while (start && from < to && unwanted(all[from])) from++;
    while (end && from < to && unwanted(all[to - 1])) to--;
    return slice(text, from, to);
  };
  return [
    overload(['text'], 'text', (text) => trim(text, (character) => SPACE.test(character))),
    overload(['text', 'text'], 'text', (text, set) => trim(text, (character) => set.includes(character))),
  ];
}

function padding(atStart: boolean): Overload[] {
  const pad = (text: string, length: Integer, fill = ' '): string => {
    const missing = Number(length) - characters(text).length;
    if (missing <= 0) return slice(text, 0, Math.max(0, Number(length)));
    if (fill === '') badValue('Cannot pad text with the empty string. Give at least one character.');
    checkLength(Number(length));
    const added = slice(fill.repeat(Math.ceil(missing / characters(fill).length)), 0, missing);
    return atStart ? added + text : text + added;
  };
  return [overload(['text', 'integer'], 'text', pad), overload(['text', 'integer', 'text'], 'text', pad)];
}

function repeat(text: string, times: Integer): string {
  if (times <= 0 || text === '') return '';
  checkLength(text.length * Number(times));
  return text.repeat(Number(times));
}

function splitPart(text: string, separator: string, position: Integer): string {
  const parts = separator === '' ? [...text] : text.split(separator);
  return position === 0 ? '' : (parts.at(Number(position) - (position > 0 ? 1 : 0)) ?? '');
}

function position(text: string, sought: string): number {
  const index = text.indexOf(sought);
  return index < 0 ? 0 : characters(text.slice(0, index)).length + 1;
}

function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [characters(from), characters(to)];
  return Array.from(text, (character) => {
    const index = sources.indexOf(character);
    return index < 0 ? character : (targets[index] ?? '');
  }).join('');
}

function fromCodePoint(code: Integer): string {
  if (code < 0 || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) {
    badValue(`No character has the code ${code}. Give chr a Unicode code point.`);
  }
  return String.fromCodePoint(Number(code));
}

let graphemes: Intl.Segmenter | undefined;

/** Keeps each accent with its letter. */
function reverse(text: string): string {
  if (!NOT_ASCII.test(text)) return [...text].reverse().join('');
  graphemes ??= new Intl.Segmenter('en');
  return Array.from(graphemes.segment(text), ({ segment }) => segment)
    .reverse()
    .join('');
}

function liking(fold: (text: string) => string): Overload[] {
  const matcher = rememberLast((pattern, escapeCharacter) => likeMatcher(fold(pattern), fold(escapeCharacter)));
  const like = (text: string, pattern: string, escapeCharacter?: string): boolean =>
    matcher(pattern, escapeCharacter)(fold(text));
  return [overload(['text', 'text'], 'boolean', like), overload(['text', 'text', 'text'], 'boolean', like)];
}

const digest = (algorithm: string): Overload[] => [
  overload(['text'], 'text', (text) => createHash(algorithm).update(text).digest('hex')),
];

export const TEXT_FUNCTIONS: FunctionFamily = {
  '||': [
    overload(['text', 'text'], 'text', (a, b) => {
      checkLength(a.length + b.length);
      return a + b;
    }),
  ],
  concat: [variadic('text', (...parts) => join(parts, ''))],
  concat_ws: [variadic('text', (separator, ...parts) => (separator === null ? null : join(parts, String(separator))))],
  like: liking((text) => text),
  ilike: liking(lower),
  length: [overload(['text'], 'integer', (text) => characters(text).length)],
  octet_length: [overload(['text'], 'integer', (text) => Buffer.byteLength(text))],
  lower: [overload(['text'], 'text', lower)],
  upper: [overload(['text'], 'text', upper)],
  substring: [
    overload(['text', 'integer'], 'text', substring),
    overload(['text', 'integer', 'integer'], 'text', substring),
  ],
  left: [overload(['text', 'integer'], 'text', (text, count) => slice(text, 0, Number(count)))],
  right: [overload(['text', 'integer'], 'text', (text, count) => (count === 0 ? '' : slice(text, -Number(count))))],
  trim: trimming(true, true),
  ltrim: trimming(true, false),
  rtrim: trimming(false, true),
  lpad: padding(true),
  rpad: padding(false),
  repeat: [overload(['text', 'integer'], 'text', repeat)],
  replace: [overload(['text', 'text', 'text'], 'text', (text, from, to) => (from ? join(text.split(from), to) : text))],
  translate: [overload(['text', 'text', 'text'], 'text', translate)],
  reverse: [overload(['text'], 'text', reverse)],
  split_part: [overload(['text', 'text', 'integer'], 'text', splitPart)],
  strpos: [overload(['text', 'text'], 'integer', position)],
  contains: [overload(['text', 'text'], 'boolean', (text, part) => text.includes(part))],
  starts_with: [overload(['text', 'text'], 'boolean', (text, part) => text.startsWith(part))],
  ends_with: [overload(['text', 'text'], 'boolean', (text, part) => text.endsWith(part))],
  ascii: [overload(['text'], 'integer', (text) => text.codePointAt(0) ?? 0)],
  unicode: [overload(['text'], 'integer', (text) => text.codePointAt(0) ?? -1)],
  chr: [overload(['integer'], 'text', fromCodePoint)],
  md5: digest('md5'),
  sha256: digest('sha256'),
};

import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import type { Reading } from '../reading.js';
import { shown } from '../wording.js';

const WESTERN = 'windows-1252';
/** The commonest first. */
const CODE_PAGES = [
  ...[WESTERN, 'windows-1250', 'iso-8859-2', 'windows-1254', 'windows-1257', 'macintosh', 'cp850'],
  ...['windows-1251', 'koi8-r', 'windows-1253', 'windows-1255', 'windows-1256', 'windows-874'],
  ...['shift_jis', 'gb18030', 'big5', 'euc-kr', 'euc-jp'],
];
/** chardet names the ISO relatives of some Windows code pages. */
const WINDOWS_NAMES = new Map([
  ['iso-8859-1', WESTERN],
  ['iso-8859-2', 'windows-1250'],
  ['iso-8859-7', 'windows-1253'],
  ['iso-8859-8', 'windows-1255'],
  ['iso-8859-9', 'windows-1254'],
]);
const ALPHABET = '[\\p{sc=Cyrillic}\\p{sc=Greek}\\p{sc=Hebrew}\\p{sc=Arabic}\\p{sc=Thai}]';
const IDEOGRAPH = '[\\p{sc=Han}\\p{sc=Hangul}]';
const ACCENTED = '(?:(?![a-zA-Z])\\p{sc=Latin})';
const SIGN = '[^\\0-\\x7f\\p{L}\\p{M}\\p{Pd}\\p{Z}’´·…\\u00ad\\u3000-\\u30ff\\uff00-\\uff60]';
/** What text read in the wrong code page is full of, and real text seldom has. */
const ODDITY = new RegExp(
  [
    '[\\ufffd\\x80-\\x9f\\p{Co}\\u2500-\\u259f\\uff61-\\uff9f¤¦¨¬¯¸ˆ˜ˇ˘˙˛˝ƒ‡]',
    `(?<=\\p{L})${SIGN}+(?=\\p{L})|[\\xa1-\\xbf×÷]{3}`,
    `(?<=\\p{L})[¡¿£¥¢¶§±¼½¾¹‚„‹]|[¹²³¼½¾ªº‰](?=\\p{Ll}{2})`,
    '(?<=\\p{Ll})(?![A-Z])\\p{Lu}|(?<=\\p{Lu})(?![A-Z])\\p{Lu}(?=\\p{Ll}{2})',
    `${ACCENTED}{4}|(?<![a-zA-Z])${ACCENTED}{3}(?![a-zA-Z])`,
    `[a-zA-Z]${ALPHABET}|${ALPHABET}[a-zA-Z]|[a-z]${IDEOGRAPH}|${IDEOGRAPH}[a-z]`,
  ].join('|'),
  'gu',
);
/** chardet's confidence, out of 100, below which it is no better than chance. */
const CONFIDENT = 20;
/** On less text than this, chardet often takes one Latin code page for another. */
const ENOUGH_CHARACTERS = 1000;

interface Attempt {
  readonly encoding: string;
  readonly text: string;
  readonly oddities: number;
  readonly confidence: number;
}

/** Picks the code page of text that is not Unicode, and says so in a notice. Refuses where nothing stands out. */
export function guessCodePage(sample: Buffer, reading: Reading): string {
  const all = attemptsOn(sample);
  // The sample may end inside a character.
  const whole = all.filter(({ text }) => !text.slice(0, -1).includes('\ufffd'));
  const attempts = whole.length > 0 ? whole : all;
  const fewest = Math.min(...attempts.map(({ oddities }) => oddities));
  const allowed = fewest + attempts[0].text.length / 200;
  const plausible = attempts.filter(({ oddities }) => oddities <= allowed);
  const [best, rival] = plausible
    .filter((attempt) => attempt === plausible.find(({ text }) => text === attempt.text))
    .sort((a, b) => b.confidence - a.confidence || a.oddities - b.oddities);
  const western = plausible.find(({ encoding }) => encoding === WESTERN);
  const standsOut = (other: Attempt | undefined, times: number): boolean =>
    other === undefined || best.confidence >= Math.max(CONFIDENT, times * other.confidence);
  const outranked = western !== undefined && western.text.length >= ENOUGH_CHARACTERS && standsOut(western, 2);
  const chosen = outranked ? best : (western ?? (standsOut(rival, 1.2) ? best : null));
  if (chosen === null) {
    const readings = [best, ...plausible.filter(({ text }) => text !== best.text)].slice(0, 4);
    const examples = readings.map(({ encoding, text }) => `${shown(firstPhrase(text))} in ${encoding}`).join(', ');
    throw reading.error(
      null,
      `it is not UTF-8, and its encoding is unclear: it has ${examples}. Name it with --encoding.`,
    );
  }
  const characters = [...new Set(chosen.text.match(/\P{ASCII}/gu))].slice(0, 20).join('');
  reading.notice(
    `not UTF-8, so read as ${chosen.encoding}, giving ${shown(firstPhrase(chosen.text))} and the characters ` +
      `${shown(characters)}. If those are wrong, use --encoding.`,
  );
  return chosen.encoding;
}

function attemptsOn(sample: Buffer): Attempt[] {
  // Only the fields that differ between code pages are evidence.
  const fields = sample.toString('latin1').split(/[\t\n\r,;"]+/);
  const distinct = new Set(fields.filter((field) => /[\x80-\xff]/.test(field)));
  const evidence = Buffer.from([...distinct].slice(0, 500).join('\n'), 'latin1');
  const hints = analyse(evidence).map(({ name, confidence }) => ({ name: name.toLowerCase(), confidence }));
  return CODE_PAGES.map((encoding) => {
    const text = iconv.decode(evidence, encoding);
    const hint = hints.find(({ name }) => name === encoding || WINDOWS_NAMES.get(name) === encoding);
    return { encoding, text, oddities: text.match(ODDITY)?.length ?? 0, confidence: hint?.confidence ?? 0 };
  });
}

function firstPhrase(text: string): string {
  const [field] = text.split('\n', 1);
  return field.slice(Math.max(0, field.search(/\P{ASCII}/u) - 20)).trim();
}

import { shown, typeFlag } from '../wording.js';
import { explainNotNumbers } from './almost-numbers.js';
import {
  type Candidate,
  type Conversion,
  convertAll,
  findSpelling,
  firstDifference,
  fits,
  furthest,
  type Misfit,
} from './candidate.js';
import { type DecimalMark, integerOf, keepsDigits, plainNumber, realOf, shortNumber } from './number-text.js';

export interface NumberRules {
  /** From `--decimal-comma`, or from a format that has numbers of its own. */
  readonly mark: DecimalMark | null;
  /** The rest of the file suggests that `1.234` may be a thousand and more. */
  readonly doubtPoints: boolean;
  /** The format says that these are numbers. */
  readonly declared: boolean;
}

interface NumberConversion extends Conversion {
  /** The first spelling that had to be rewritten, or -1. */
  readonly rewritten: number;
  /** The first spelling that the conversion would lose something of, and what that is. */
  readonly loss: readonly [id: number, what: string] | null;
}

/** Reads a column as integers or reals, if that loses nothing and can be done in only one way. */
export function inferNumbers(candidate: Candidate, rules: NumberRules): Conversion | Misfit {
  const { name, spellings } = candidate;
  const outcome = readNumbers(candidate, rules.mark ?? '.', rules.declared);
  const plain = fits(outcome) && outcome.rewritten < 0 && (outcome.type === 'integer' || !rules.doubtPoints);
  const outcomes = plain || rules.mark !== null ? [outcome] : [outcome, readNumbers(candidate, ',')];
  const [chosen, rival] = outcomes.filter(fits);
  if (chosen === undefined) return explainNotNumbers(candidate, furthest(outcomes as Misfit[]), rules.mark);
  const disputed = rival === undefined ? -1 : firstDifference(chosen, rival);
  if (disputed >= 0) {
    const remark =
      `${shown(spellings.text(disputed))} has two readings. If the comma is the decimal mark, use --decimal-comma; ` +
      `if the point is, use ${typeFlag(name, chosen.type)}.`;
    return { misfit: disputed, remark };
  }
  if (chosen.loss !== null) {
    const [misfit, what] = chosen.loss;
    const type = what === 'digits' ? 'real' : chosen.type;
    const text = spellings.text(misfit);
    const number = plainNumber(text, chosen === outcome ? (rules.mark ?? '.') : ',');
    const remedy =
      number !== null && realOf(number) === null
        ? 'No type can hold it: mend it, or make it NULL with --null'
        : `Use ${typeFlag(name, type)} to convert it anyway`;
    return { misfit, remark: `as a number, ${shown(text)} would lose ${what}. ${remedy}.` };
  }
  if (chosen.rewritten < 0 || rules.mark !== null) return chosen;
  if (findSpelling(candidate, (text) => !isIpAddress(text)) < 0) return { misfit: candidate.first };
  const text = spellings.text(chosen.rewritten);
  if (findSpelling(candidate, (other) => other.length !== text.length || !/^\d{3}(?: \d{3}){2,}$/.test(other)) < 0) {
    const remark = `values such as ${shown(text)} may be telephone numbers. Use ${typeFlag(name, 'integer')} to convert them.`;
    return { misfit: chosen.rewritten, remark };
  }
  return { ...chosen, remark: `${shown(text)} is taken to mean ${plainNumber(text, chosen === outcome ? '.' : ',')}` };
}

/** Reads a column as the type that `--type` gives it. The decimal mark is a point unless only a comma fits. */
export function forceNumbers(
  candidate: Candidate,
  type: 'integer' | 'real',
  given: DecimalMark | null,
): Conversion | Misfit {
  const { spellings } = candidate;
  const attempt = (mark: DecimalMark): Conversion | Misfit =>
    convertAll(candidate, type, (id) => {
      const short =
        mark === '.' ? shortNumber(spellings.bytes, spellings.offsets[id], spellings.offsets[id + 1]) : Number.NaN;
      if (type === 'real' ? !Number.isNaN(short) : Number.isInteger(short)) return short;
      const plain = plainNumber(spellings.text(id).trim(), mark);
      return plain === null ? null : type === 'real' ? realOf(plain) : integerOf(plain);
    });
  const outcome = attempt(given ?? '.');
  if (fits(outcome) || given !== null) return outcome;
  // `1.234` is not an integer, and only `--decimal-comma` may make it one.
  if (fits(readNumbers(candidate, '.'))) return outcome;
  const second = attempt(',');
  return fits(second) ? second : furthest([outcome, second]);
}

/** The decimal mark that the column's numbers show beyond doubt, judged by the first few hundred. */
export function evidentMark({ spellings, missing }: Candidate): DecimalMark | null {
  const marks = new Set<DecimalMark>();
  for (let id = 0; id < Math.min(spellings.size, 500); id++) {
    if (missing[id] !== 0) continue;
    if (spellings.lengthOf(id) > 40) return null;
    const possible = (['.', ','] as const).filter((mark) => plainNumber(spellings.text(id), mark) !== null);
    if (possible.length === 0) return null;
    if (possible.length === 1) marks.add(possible[0]);
  }
  return marks.size === 1 ? [...marks][0] : null;
}

function readNumbers(candidate: Candidate, mark: DecimalMark, declared = false): NumberConversion | Misfit {
  const { spellings } = candidate;
  const { bytes, offsets } = spellings;
  let real = false;
  let finite = declared;
  let negative = false;
  let rewritten = -1;
  let signed = -1;
  let wide = -1;
  let loss: NumberConversion['loss'] = null;
  const outcome = convertAll(candidate, 'integer', (id) => {
    const short = shortNumber(bytes, offsets[id], offsets[id + 1]);
    const pointed = !Number.isNaN(short) && (!Number.isInteger(short) || hasPoint(bytes, offsets[id], offsets[id + 1]));
    if (!Number.isNaN(short) && !(pointed && mark === ',')) {
      real ||= pointed;
      finite = true;
      negative ||= short < 0;
      return short;
    }
    const text = spellings.text(id);
    const plain = plainNumber(text, mark);
    if (plain === null) return null;
    if (plain !== text && rewritten < 0) rewritten = id;
    const whole = /^[-+]?\d+$/.test(plain);
    const value = whole ? integerOf(plain) : realOf(plain);
    real ||= !whole;
    finite ||= /\d/.test(plain);
    negative ||= plain[0] === '-';
    if (plain[0] === '+' && signed < 0) signed = id;
    if (typeof value === 'bigint' && wide < 0 && !keepsDigits(plain, Number(value))) wide = id;
    const lost = lossOf(plain, whole, value);
    if (lost !== null) loss ??= [id, lost];
    return value ?? 0;
  });
  if (!fits(outcome)) return outcome;
  // Words such as `Nan` and `INF` are numbers only among numbers.
  if (!finite) return { misfit: candidate.first };
  if (real && wide >= 0) loss ??= [wide, 'digits'];
  // Among negative numbers and fractions a plus is a sign. Otherwise it may start a telephone number.
  if (signed >= 0 && !real && !negative) loss ??= [signed, 'its plus sign'];
  return { type: real ? 'real' : 'integer', values: outcome.values, rewritten, loss };
}

function lossOf(plain: string, whole: boolean, value: number | bigint | null): string | null {
  if (/^[-+]?0\d/.test(plain)) return 'its leading zero';
  if (value === null) return 'digits';
  if (whole || !Number.isFinite(value)) return null;
  // No program writes an exponent after so many whole digits, but catalogues have codes such as 2310009E13.
  if (/^\d{5,}[eE]\d+$/.test(plain)) return 'the look of a code';
  return keepsDigits(plain, value as number) ? null : 'digits';
}

function hasPoint(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === 0x2e) return true;
  return false;
}

function isIpAddress(text: string): boolean {
  return /^\d+(?:\.\d+){3}$/.test(text) && text.split('.').every((part) => Number(part) < 256);
}

import { shown } from '../wording.js';
import type { Candidate, Misfit } from './candidate.js';
import { type DecimalMark, plainNumber, shortNumber } from './number-text.js';

/** A total, a unit or a spreadsheet's error among numbers comes in only so many spellings. */
const MOST_STRAYS = 3;
/** Such as `$5`, `5 %`, `(5)` and `5-`. */
const DRESSED = /^[-(]?\p{Sc}?\s?-?\d[\d.,]*\s?[\p{Sc}%]?[-)]?$/u;

/** Adds a remark where a user would expect the column to be numbers. Any other text column needs none. */
export function explainNotNumbers(candidate: Candidate, failure: Misfit, given: DecimalMark | null): Misfit {
  const { spellings, missing } = candidate;
  const strays: number[] = [];
  let numbers = 0;
  let dressed = -1;
  for (let id = 0; id < spellings.size; id++) {
    if (missing[id] !== 0) continue;
    const isShort = !Number.isNaN(shortNumber(spellings.bytes, spellings.offsets[id], spellings.offsets[id + 1]));
    const text = isShort || spellings.lengthOf(id) > 40 ? '' : spellings.text(id);
    if (isShort || (/\d/.test(text) && (plainNumber(text, '.') ?? plainNumber(text, ',')) !== null)) numbers++;
    else if (DRESSED.test(text) && /[^\d.,\s]/.test(text)) dressed = dressed < 0 ? id : dressed;
    else if (strays.push(id) > MOST_STRAYS) return failure;
  }
  const about = (misfit: number, remark: string): Misfit => ({
    misfit,
    remark: `${shown(spellings.text(misfit))} ${remark}`,
  });
  if (strays.length > 0) {
    if (numbers < 3 * strays.length) return failure;
    return about(
      strays[0],
      'is not a number, as most of its values are. If it stands for a missing value, use --null.',
    );
  }
  if (dressed >= 0)
    return about(dressed, 'is not a plain number. Save the column without currency, percent or accounting formats.');
  if (given === ',')
    return about(failure.misfit, 'is not a number under --decimal-comma. Mend the values, or leave that flag out.');
  return about(failure.misfit, 'and an earlier number have different decimal marks. Mend the values to use one.');
}

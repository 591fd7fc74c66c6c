/** Looks up many rows of values in a path form: what semi-joins and outer joins share. */

import { branchOf } from '../factorisation/factorisation.js';
import { linksOf, lowerBound, startsOf } from '../factorisation/indexes.js';
import { integers } from '../factorisation/scratch.js';
import { nodeOf } from '../ftree/ftree.js';
import { BOOLEANS, type EncodedColumn } from '../values/dictionary.js';
import { translateCodes } from '../values/translate.js';
import type { PathForm } from './path-form.js';

/**
 * For each column and each row, the entry that the row's values so far lead to in that node of the path, or -1.
 * NULL finds NULL only with `nullsMatch`.
 */
export function lookUp(
  form: PathForm,
  columns: readonly EncodedColumn[],
  rows: number,
  nullsMatch: boolean,
): Int32Array[] {
  const { factorisation, path } = form;
  let above: Int32Array = integers(rows).fill(factorisation.empty ? -1 : 0);
  return columns.map(({ dictionary, codes }, level) => {
    const branch = branchOf(factorisation, nodeOf(factorisation.ftree, path[level]));
    const { values, dictionary: own } = branch.unions;
    const translated = translateCodes(dictionary, own);
    if (nullsMatch) translated[dictionary.size] = own.size;
    above = search(above, linksOf(branch), startsOf(branch.unions), values, codes, translated);
    return above;
  });
}

function search(
  above: Int32Array,
  links: Int32Array,
  starts: Int32Array,
  values: Int32Array,
  codes: Int32Array,
  translated: Int32Array,
): Int32Array {
  const found = integers(above.length);
  // The answer for each code is kept with the union that it was sought in, since rows tend to repeat both.
  const soughtIn = integers(translated.length);
  const answers = integers(translated.length);
  for (let row = 0; row < above.length; row++) {
    const code = codes[row];
    if (above[row] < 0 || translated[code] < 0) {
      found[row] = -1;
      continue;
    }
    const union = links[above[row]];
    if (soughtIn[code] !== union + 1) {
      const end = starts[union + 1];
      const entry = lowerBound(values, starts[union], end, translated[code]);
      soughtIn[code] = union + 1;
      answers[code] = entry < end && values[entry] === translated[code] ? entry : -1;
    }
    found[row] = answers[code];
  }
  return found;
}

/** EXISTS: whether the path has each row. There must be at least one column. */
export function exists(form: PathForm, columns: readonly EncodedColumn[], rows: number): EncodedColumn {
  const codes = lookUp(form, columns, rows, false)[columns.length - 1];
  for (let row = 0; row < rows; row++) codes[row] = codes[row] < 0 ? 0 : 1;
  return { dictionary: BOOLEANS, codes };
}

/** IN: whether the last column's value is among those that the others lead to, with SQL's rules for NULL. */
export function isAmong(form: PathForm, columns: readonly EncodedColumn[], rows: number): EncodedColumn {
  const { factorisation, path } = form;
  const codes = integers(rows);
  if (factorisation.empty) return { dictionary: BOOLEANS, codes };
  const last = columns.length - 1;
  const found = lookUp(form, columns, rows, false);
  const branch = branchOf(factorisation, nodeOf(factorisation.ftree, path[last]));
  const [links, starts, { values, dictionary }] = [linksOf(branch), startsOf(branch.unions), branch.unions];
  const sought = columns[last];
  for (let row = 0; row < rows; row++) {
    const above = last === 0 ? 0 : found[last - 1][row];
    if (above < 0) continue;
    if (found[last][row] >= 0) codes[row] = 1;
    else if (sought.codes[row] === sought.dictionary.size || values[starts[links[above] + 1] - 1] === dictionary.size)
      codes[row] = 2;
  }
  return { dictionary: BOOLEANS, codes };
}

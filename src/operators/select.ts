/** Selection with a constant (σ, section 3.3). */

import type { Comparison } from '../expressions/expression.js';
import { Draft } from '../factorisation/draft.js';
import { type Factorisation, type Unions, unionsAt } from '../factorisation/factorisation.js';
import { lowerBound, startsOf } from '../factorisation/indexes.js';
import { integers } from '../factorisation/scratch.js';
import { type Attribute, nodeOf } from '../ftree/ftree.js';
import { fixNode } from '../ftree/select.js';
import { codesOf, type Dictionary } from '../values/dictionary.js';
import type { Value } from '../values/value.js';
import { normalise } from './normalise.js';

/** The codes from `from` up to `to`, but for `except`. */
export interface CodeRange {
  readonly from: number;
  readonly to: number;
  readonly except?: number;
  /** NULL too, where the range stops short of it. */
  readonly orNull?: boolean;
}

/** The codes whose values stand in this relation to `value`. NULL is never among them. */
export function codesWhere(dictionary: Dictionary, comparison: Comparison, value: Value): CodeRange {
  if (value === null) return { from: 0, to: 0 };
  const { from, to } = codesOf(dictionary, value);
  switch (comparison) {
    case '=':
      return { from, to };
    case '<>':
      return { from: 0, to: dictionary.size, except: from < to ? from : -1 };
    case '<':
      return { from: 0, to: from };
    case '<=':
      return { from: 0, to };
    case '>':
      return { from: to, to: dictionary.size };
    case '>=':
      return { from, to: dictionary.size };
  }
}

/**
 * Keeps the rows where `attribute` compares so with `value`, which is as the engine holds values of its type.
 * After an equality the node is factored out as a root, and no longer counts in s(T).
 */
export function select(
  input: Factorisation,
  attribute: Attribute,
  comparison: Comparison,
  value: Value,
): Factorisation {
  const selected = keepRange(input, attribute, codesWhere(unionsAt(input, attribute).dictionary, comparison, value));
  return comparison === '=' ? normalise({ ...selected, ftree: fixNode(selected.ftree, attribute) }) : selected;
}

export function keepRange(input: Factorisation, attribute: Attribute, range: CodeRange): Factorisation {
  if (input.empty) return input;
  const node = nodeOf(input.ftree, attribute);
  const draft = new Draft(input);
  draft.thin(node);
  const { unions, links, tight } = draft.branch(node);
  const { offsets, entries } = entriesInRange(unions, range);
  if (entries.length < unions.entryCount) draft.prune(node, links, offsets, entries, tight);
  return draft.finish();
}

export function keepNotNull(input: Factorisation, attribute: Attribute): Factorisation {
  const { dictionary, values } = unionsAt(input, attribute);
  return values.includes(dictionary.size) ? keepRange(input, attribute, { from: 0, to: dictionary.size }) : input;
}

/** The chosen entries of each union, which may be none. */
export interface Chosen {
  readonly offsets: Int32Array;
  readonly entries: Int32Array;
}

function entriesInRange(unions: Unions, { from, to, except = -1, orNull = false }: CodeRange): Chosen {
  const { values } = unions;
  const starts = startsOf(unions);
  const offsets = integers(starts.length);
  const entries = integers(Math.min(values.length, Math.max(0, to - from + 1) * unions.unionCount));
  const nullCode = orNull ? unions.dictionary.size : -1;
  let kept = 0;
  for (let union = 1; union < starts.length; union++) {
    const end = starts[union];
    let entry = starts[union - 1];
    if (end - entry > 8) entry = lowerBound(values, entry, end, from);
    for (; entry < end; entry++) {
      const code = values[entry];
      if (code >= to) break;
      if (code >= from && code !== except) entries[kept++] = entry;
    }
    if (orNull && values[end - 1] === nullCode) entries[kept++] = end - 1;
    offsets[union] = kept;
  }
  return { offsets, entries: entries.subarray(0, kept) };
}

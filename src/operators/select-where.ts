import { Draft } from '../factorisation/draft.js';
import { emptied, type Factorisation, type Unions } from '../factorisation/factorisation.js';
import { entriesOf, gather, spread, startsOf, totalLength, withRoom } from '../factorisation/indexes.js';
import { integers } from '../factorisation/scratch.js';
import { codesOf, type EncodedColumn } from '../values/dictionary.js';
import { type Combinations, type Computation, combinations } from './combinations.js';
import { normalise } from './normalise.js';
import { onOnePath } from './push-down.js';
import type { Chosen } from './select.js';

/** Combinations are tested in batches that fit the cache, so that memory goes only to those that pass. */
const BATCH = 2 ** 13;

/** Selection on any boolean function of some attributes, which from then on depend on each other. */
export function selectWhere(input: Factorisation, condition: Computation): Factorisation {
  const { attributes } = condition;
  if (attributes.length === 0) {
    const truth = input.empty ? null : condition.compute([], 1);
    return truth === null || truth.codes[0] === trueCode(truth) ? input : emptied(input);
  }
  const lined = onOnePath(input, attributes);
  const ftree =
    attributes.length > 1 ? { ...lined.ftree, dependencies: [...lined.ftree.dependencies, attributes] } : lined.ftree;
  if (input.empty) return normalise(emptied(input, ftree));
  const draft = new Draft(lined);
  const found = combinations(draft, condition);
  const { offsets, entries } = passing(draft.branch(found.node).unions, found, condition);
  draft.prune(found.node, found.cases.links, offsets, entries);
  return normalise(draft.finish(ftree));
}

function trueCode({ dictionary }: EncodedColumn): number {
  const { from, to } = codesOf(dictionary, true);
  return from < to ? from : -1;
}

function passing(unions: Unions, { cases, columns }: Combinations, condition: Computation): Chosen {
  const starts = startsOf(unions);
  const total = totalLength(unions.offsets, cases.unions);
  condition.onVisit?.(total);
  // A condition on one attribute takes one batch, so that it is evaluated once for each distinct value.
  // Any other batch is at least as long as the dictionaries, over which it may need a pass.
  const values = columns(integers(0), integers(0)).reduce((sum, { dictionary }) => sum + dictionary.size, 0);
  const most = condition.attributes.length > 1 ? BATCH + 2 * values : total;
  const offsets = integers(cases.unions.length + 1);
  let entries: Int32Array = integers(0);
  for (let first = 0, last = 0; first < cases.unions.length; first = last) {
    for (let size = 0; last < cases.unions.length && size < most; last++) {
      size += starts[cases.unions[last] + 1] - starts[cases.unions[last]];
    }
    const batch = entriesOf(unions.offsets, cases.unions.subarray(first, last));
    const tags = spread(cases.tags.subarray(first, last), batch.offsets);
    const truth = condition.compute(columns(tags, gather(unions.values, batch.entries)), tags.length);
    entries = withRoom(entries, offsets[first] + tags.length);
    collect(batch.offsets, batch.entries, truth, offsets.subarray(first, last + 1), entries);
  }
  return { offsets, entries: entries.subarray(0, offsets[cases.unions.length]) };
}

/** Appends the entries that pass to `kept`, from `offsets[0]` on, and fills in the rest of `offsets`. */
function collect(
  starts: Int32Array | null,
  entries: Int32Array,
  truth: EncodedColumn,
  offsets: Int32Array,
  kept: Int32Array,
): void {
  const { codes } = truth;
  const passes = trueCode(truth);
  for (let union = 1, row = 0, filled = offsets[0]; union < offsets.length; union++) {
    for (const end = starts === null ? union : starts[union]; row < end; row++) {
      if (codes[row] === passes) kept[filled++] = entries[row];
    }
    offsets[union] = filled;
  }
}

import { PickedUnions } from '../factorisation/draft.js';
import { Branch, branchOf, emptied, type Factorisation } from '../factorisation/factorisation.js';
import { gather, startsOf, totalLength, unionsUnder } from '../factorisation/indexes.js';
import { rowFinder } from '../factorisation/kth-row.js';
import { entryAt, planLevels } from '../factorisation/levels.js';
import { numberPairs } from '../factorisation/numbering.js';
import type { Rows } from '../factorisation/rows.js';
import { Tally } from '../factorisation/tally.js';
import { asBigints, gatherWeights, isDoubles, units } from '../factorisation/weights.js';
import { addLeaf, withoutHidden } from '../ftree/attributes.js';
import { hiddenAttribute, keyOf, nodeOf } from '../ftree/ftree.js';
import { pathForm, withCounts } from './path-form.js';

/** Whether all the entries above a union are those of the first row kept, or of the last. */
const ON_FIRST = 1;
const ON_LAST = 2;

/**
 * A stretch of rows as a factorisation of its own, over a path in the order of enumeration. Only the unions of
 * the first and the last row are cut; all between stay shared. All attributes form one dependency set.
 */
export function slice(rows: Rows): Factorisation {
  const plan = planLevels(rows);
  const form = pathForm(
    rows.factorisation,
    plan.map(({ node }) => keyOf(node)),
  );
  const sets = form.path.length > 0 ? [form.path] : [];
  const ftree = { ...withoutHidden(form.factorisation.ftree), dependencies: sets };
  if (rows.count === 0n) return emptied(form.factorisation, ftree);
  const { factorisation, path, counts } = withCounts(form);
  const levels = plan.map(({ key }, i) => ({ node: nodeOf(factorisation.ftree, path[i]), parent: i - 1, key }));
  const find = rowFinder(factorisation, levels);
  const [first, last] = [find(rows.offset), find(rows.offset + rows.count - 1n)];

  const branches = new Map<string, Branch>();
  let entries: Int32Array = new Int32Array(1);
  let states: Int32Array = Int32Array.of(ON_FIRST | ON_LAST);
  for (const [i, { node, key }] of levels.entries()) {
    const branch = branchOf(factorisation, node);
    const { unions } = branch;
    const below = unionsUnder(branch, entries);
    const { numbers, firsts } = numberPairs({ items: states, bound: 4 }, { items: below, bound: unions.unionCount });
    const [listed, starts] = [gather(below, firsts), startsOf(unions)];
    const room = totalLength(unions.offsets, listed);
    const [kept, next, offsets] = [new Int32Array(room), new Int32Array(room), new Int32Array(listed.length + 1)];
    let filled = 0;
    for (let at = 0; at < listed.length; at++) {
      const [state, start, end] = [states[firsts[at]], starts[listed[at]], starts[listed[at] + 1]];
      const endsInNull = key !== null && unions.values[end - 1] === unions.dictionary.size;
      const stop = state & ON_LAST ? last.positions[i] + 1 : end - start;
      for (let position = state & ON_FIRST ? first.positions[i] : 0; position < stop; position++) {
        kept[filled++] = key === null ? start + position : entryAt(key, start, end, endsInNull, position);
      }
      if (key !== null) kept.subarray(offsets[at], filled).sort();
      for (let j = offsets[at]; state !== 0 && j < filled; j++) {
        next[j] = state & ((kept[j] === first.entries[i] ? ON_FIRST : 0) | (kept[j] === last.entries[i] ? ON_LAST : 0));
      }
      offsets[at + 1] = filled;
    }
    [entries, states] = [kept.subarray(0, filled), next.subarray(0, filled)];
    branches.set(keyOf(node), new Branch(new PickedUnions(unions, { offsets, entries }), numbers, true));
  }

  const whole = counts === null ? units('integer', entries.length) : gatherWeights(counts, entries);
  const cut = (repeats: bigint, state: number): bigint =>
    (state & ON_LAST ? last.skipped + 1n : repeats) - (state & ON_FIRST ? first.skipped : 0n);
  const repeats = isDoubles(whole)
    ? whole.map((count, entry) => (states[entry] === 0 ? count : Number(cut(BigInt(count), states[entry]))))
    : asBigints(whole).map((count, entry) => cut(count, states[entry]));
  const count = hiddenAttribute();
  branches.set(count, new Branch(new Tally(repeats.length, repeats), null, true));
  return { ftree: addLeaf(ftree, count, path), branches, empty: false };
}

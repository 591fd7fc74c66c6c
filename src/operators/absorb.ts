import { Draft } from '../factorisation/draft.js';
import { emptied, type Factorisation } from '../factorisation/factorisation.js';
import { lowerBound, startsOf } from '../factorisation/indexes.js';
import { integers } from '../factorisation/scratch.js';
import { type Attribute, nodeOf } from '../ftree/ftree.js';
import { absorbNode } from '../ftree/select.js';
import { translateCodes } from '../values/translate.js';
import { carry } from './carry.js';
import { checkSameType } from './checks.js';
import { normalise } from './normalise.js';
import { pushedUp } from './push-up.js';

/**
 * Absorb (α, section 3.3): the selection `a = b`, where `a` is an ancestor of `b`.
 *
 *     a                   a=b
 *     └─ between     =>   └─ between
 *        └─ b                └─ underB
 *           └─ underB
 *
 * Unshares only the path between the two, and normalises the result.
 */
export function absorb(input: Factorisation, a: Attribute, b: Attribute): Factorisation {
  const ftree = absorbNode(input.ftree, a, b);
  checkSameType(input, a, b);
  if (input.empty) return normalise(emptied(input, ftree));
  const [upper, lower] = [nodeOf(input.ftree, a), nodeOf(input.ftree, b)];
  const draft = new Draft(input);
  draft.tighten(upper);
  const above = draft.branch(upper).unions;
  const cases = carry(draft, upper, { items: above.values, bound: above.dictionary.size + 1 }, lower);

  const { unions } = draft.branch(lower);
  const { values } = unions;
  const starts = startsOf(unions);
  const translated = translateCodes(above.dictionary, unions.dictionary);
  const offsets = integers(cases.unions.length + 1);
  const entries = integers(cases.unions.length);
  let found = 0;
  for (let i = 0; i < entries.length; i++) {
    const code = translated[cases.tags[i]];
    const end = starts[cases.unions[i] + 1];
    const entry = lowerBound(values, starts[cases.unions[i]], end, code);
    if (entry < end && values[entry] === code) entries[found++] = entry;
    offsets[i + 1] = found;
  }
  draft.prune(lower, cases.links, offsets, entries.subarray(0, found));
  for (const child of lower.children) draft.set(child, pushedUp(draft.branch(child), draft.branch(lower)));
  return normalise(draft.finish(ftree));
}

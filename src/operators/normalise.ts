import { present } from '../errors/fdb-error.js';
import type { Branch, Factorisation } from '../factorisation/factorisation.js';
import type { Attribute } from '../ftree/ftree.js';
import { normaliseTree } from '../ftree/restructure.js';
import { pushedUp } from './push-up.js';

/** Normalisation (η, section 3.1): pushes every subtree up until it depends on its parent. Only links change. */
export function normalise(input: Factorisation): Factorisation {
  let branches: Map<Attribute, Branch> | null = null;
  const ftree = normaliseTree(input.ftree, (child, parent) => {
    if (input.empty) return;
    branches ??= new Map(input.branches);
    branches.set(child, pushedUp(present(branches.get(child), 'child'), present(branches.get(parent), 'parent')));
  });
  return ftree === input.ftree ? input : { ftree, branches: branches ?? input.branches, empty: input.empty };
}

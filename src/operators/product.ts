import { type Branch, emptied, type Factorisation } from '../factorisation/factorisation.js';
import type { Attribute } from '../ftree/ftree.js';
import { productTree } from '../ftree/select.js';

/** Cartesian product (×, section 3.2): the forest of all the inputs' trees. No attribute may be in two of them. */
export function product(...inputs: readonly Factorisation[]): Factorisation {
  if (inputs.length === 1) return inputs[0];
  const ftree = productTree(...inputs.map((input) => input.ftree));
  const branches = new Map<Attribute, Branch>();
  for (const input of inputs) for (const [key, branch] of input.branches) branches.set(key, branch);
  const result = { ftree, branches, empty: false };
  return inputs.some((input) => input.empty) ? emptied(result) : result;
}

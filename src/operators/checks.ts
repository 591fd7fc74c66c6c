import { FdbError } from '../errors/fdb-error.js';
import { type Factorisation, unionsAt } from '../factorisation/factorisation.js';
import type { Attribute } from '../ftree/ftree.js';

/** Attributes can share a node only if they share a type. */
export function checkSameType(input: Factorisation, a: Attribute, b: Attribute): void {
  const [left, right] = [unionsAt(input, a).type, unionsAt(input, b).type];
  if (left === right) return;
  throw new FdbError(
    'TYPE_MISMATCH',
    `Cannot equate "${a}" (${left}) with "${b}" (${right}). Give both one type first.`,
  );
}

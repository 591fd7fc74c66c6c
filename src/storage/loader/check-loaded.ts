import { isUtf8 } from 'node:buffer';
import type { Factorisation } from '../../factorisation/factorisation.js';
import { brokenInvariant } from '../../factorisation/invariants.js';
import { isHidden, isHiddenNode, nodesOf } from '../../ftree/ftree.js';
import type { Dictionary, TextDictionary } from '../../values/dictionary.js';
import type { ColumnType } from '../../values/value.js';

/** Unpacks everything, and says what is wrong with it, or null. It covers what the engine cannot get wrong itself. */
export function checkLoaded(factorisation: Factorisation): string | null {
  const { ftree, branches } = factorisation;
  for (const { unions } of branches.values()) {
    if (!holdsItsType(unions.dictionary)) return `a dictionary holds something other than ${unions.type} values`;
  }
  const counts = ftree.dependencies.map((set) => set.filter(isHidden)).filter((hidden) => hidden.length > 0);
  const expected = nodesOf(ftree).filter(isHiddenNode).length;
  if (counts.length !== expected || counts.flat().length !== expected || new Set(counts.flat()).size !== expected) {
    return 'a duplicate count has no dependency set of its own';
  }
  if ([...ftree.relations.flat(), ...ftree.constants].some(isHidden)) return 'a duplicate count is in a relation';
  return brokenInvariant(factorisation);
}

const IS_VALUE: Record<ColumnType, (number: number) => boolean> = {
  integer: Number.isSafeInteger,
  real: () => true,
  boolean: (number) => number === 0 || number === 1,
  date: Number.isSafeInteger,
  timestamp: Number.isSafeInteger,
  text: () => false,
};

function holdsItsType(dictionary: Dictionary): boolean {
  if (dictionary.kind === 'text') return isWellFormed(dictionary);
  if (dictionary.kind === 'bigints') {
    return dictionary.type === 'integer' || dictionary.bigints.every((micros) => BigInt.asIntN(96, micros) === micros);
  }
  return dictionary.numbers.every((number) => IS_VALUE[dictionary.type](number) && !Object.is(number, -0));
}

/** Each value is UTF-8 if all of them together are, and none starts inside a character. */
function isWellFormed({ bytes, offsets }: TextDictionary): boolean {
  return isUtf8(bytes) && offsets.every((start) => start === bytes.length || (bytes[start] & 0xc0) !== 0x80);
}

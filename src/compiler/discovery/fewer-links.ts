/**
 * A shared leaf holds each value once, but costs a link for every entry of its parent, and a link takes as many bytes
 * as a value. Where branching would only trade values for links, these rules put the columns on one path instead.
 */
import { type Determinant, NEARLY_A_KEY } from './determinants.js';
import type { Level } from './levels.js';
import { subtreeKeys, unionOf } from './subtree-keys.js';

/** Each determinant only grows, so it stays true. */
export function withFewerLinks(levels: readonly Level[], determinants: readonly Determinant[]): Determinant[] {
  return withCarriers(levels, withTail(levels, determinants));
}

/** Any few columns that tell the rows apart determine all the others, even in a random table. Those form a tail. */
function withTail(levels: readonly Level[], determinants: readonly Determinant[]): Determinant[] {
  const rows = levels[levels.length - 1].unions.entryCount;
  const tellsRowsApart = (determinant: Determinant): boolean => {
    if (determinant.length < 2) return false;
    const combinations = determinant.reduce((product, member) => product * levels[member].bound, 1);
    return Math.min(combinations, levels[determinant[determinant.length - 1]].unions.entryCount) > NEARLY_A_KEY * rows;
  };
  const needed = new Set(determinants.filter((determinant) => !tellsRowsApart(determinant)).flat());
  let tail: Determinant = [];
  return determinants.map((determinant, depth) => {
    if (!tellsRowsApart(determinant) || (needed.has(depth) && !levels[depth].branches)) return determinant;
    const grown = unionOf(tail, determinant);
    tail = grown.concat(depth);
    return grown;
  });
}

/** A node whose values are each held this often is worth sparing all but one of its links. */
const OFTEN_HELD = 4;

/**
 * Where a column is held many times over, as a product is under each of its buyers, the columns that it determines
 * go under the first of them, which is held once.
 */
function withCarriers(levels: readonly Level[], determinants: readonly Determinant[]): Determinant[] {
  const keys = subtreeKeys(determinants);
  const carriers = new Map<number, number>();
  return determinants.map((determinant, depth) => {
    if (levels[depth].branches || keys[depth].length !== 1 || determinant.length !== 1) return determinant;
    const [parent] = determinant;
    const { unions, contents, bound, branches } = levels[parent];
    const held = (unions.entryCount * contents.bound) / unions.unionCount;
    if (!branches || held < OFTEN_HELD * bound) return determinant;
    const carrier = carriers.get(parent);
    if (carrier !== undefined) return [parent, carrier];
    carriers.set(parent, depth);
    return determinant;
  });
}

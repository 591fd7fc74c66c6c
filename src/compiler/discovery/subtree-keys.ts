import type { Determinant } from './determinants.js';
import type { Level } from './levels.js';

/** For each level, the earlier ones that its whole subtree depends on, ascending. The last is its parent. */
export function subtreeKeys(determinants: readonly Determinant[]): Determinant[] {
  const keys = [...determinants];
  for (let depth = keys.length - 1; depth > 0; depth--) {
    if (keys[depth].length < 2) continue;
    const parent = keys[depth][keys[depth].length - 1];
    keys[parent] = [...new Set([...keys[parent], ...keys[depth].slice(0, -1)])].sort((a, b) => a - b);
  }
  return keys;
}

/** A node whose values are each held this often is worth sparing all but one of its links. */
const OFTEN_HELD = 4;

/**
 * Every child costs one link for each entry of its parent. So where a column is held many times over, as a product
 * is under each of its buyers, the columns that it determines go under the first of them, which is held once.
 */
export function withCarriers(levels: readonly Level[], determinants: readonly Determinant[]): Determinant[] {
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

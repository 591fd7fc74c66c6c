import type { Determinant } from './determinants.js';

/** For each level, the earlier ones that its whole subtree depends on, ascending. The last is its parent. */
export function subtreeKeys(determinants: readonly Determinant[]): Determinant[] {
  const keys = [...determinants];
  for (let depth = keys.length - 1; depth > 0; depth--) {
    if (keys[depth].length < 2) continue;
    const parent = keys[depth][keys[depth].length - 1];
    keys[parent] = unionOf(keys[parent], keys[depth].slice(0, -1));
  }
  return keys;
}

export function unionOf(a: Determinant, b: Determinant): Determinant {
  const merged: number[] = [];
  let j = 0;
  for (const member of a) {
    for (; j < b.length && b[j] <= member; j++) if (b[j] < member) merged.push(b[j]);
    merged.push(member);
  }
  return merged.concat(b.slice(j));
}

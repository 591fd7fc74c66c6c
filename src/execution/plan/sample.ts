import { claimHeap } from '../../errors/memory-budget.js';
import { Branch, branchOf, type Factorisation, unionsOf } from '../../factorisation/factorisation.js';
import { ascending } from '../../factorisation/indexes.js';
import { rowFinder } from '../../factorisation/kth-row.js';
import { planLevels } from '../../factorisation/levels.js';
import type { Rows } from '../../factorisation/rows.js';
import { type FTree, keyOf, nodeOf } from '../../ftree/ftree.js';
import { numberDictionary } from '../../values/dictionary.js';

/** `size` of the rows, drawn uniformly without replacement, in the order that they had. Each is found by its number. */
export function sample(
  rows: Rows,
  size: number,
  seed: number | bigint = crypto.getRandomValues(new BigUint64Array(1))[0],
): Rows {
  const { factorisation } = rows;
  const plan = planLevels(rows);
  const shown = new Set(rows.columns.map(({ attribute }) => nodeOf(factorisation.ftree, attribute)));
  const count = Math.min(Number(rows.count), size);
  claimHeap(count, 160 + 4 * shown.size);
  const levels = [...plan.entries()].filter(([, { node }]) => shown.has(node));
  const codes = levels.map(() => new Int32Array(count));
  const find = count > 0 ? rowFinder(factorisation, plan) : null;
  const values = levels.map(([, { node }]) => branchOf(factorisation, node).unions.values);
  for (const [row, number] of draw(rows.count, count, generator(BigInt(seed))).entries()) {
    const entries = find?.(rows.offset + number).entries as Int32Array;
    for (let i = 0; i < levels.length; i++) codes[i][row] = values[i][entries[levels[i][0]]];
  }

  // A root that numbers the rows keeps their order. The columns are leaves under it.
  const position = '#row';
  const children = levels.map(([, { node }]) => ({ attributes: node.attributes, children: [] }));
  const all = [position, ...children.map(keyOf)];
  const ftree: FTree = {
    roots: [{ attributes: [position], children }],
    dependencies: children.map((node) => [position, keyOf(node)]),
    relations: [all],
    constants: [],
  };
  const numbers = numberDictionary('integer', new Float64Array(ascending(count)));
  const branches = new Map([
    [position, new Branch(unionsOf(numbers, ascending(count), count > 0 ? Int32Array.of(0, count) : null), null, true)],
  ]);
  for (const [i, [, { node }]] of levels.entries()) {
    branches.set(
      keyOf(node),
      new Branch(unionsOf(branchOf(factorisation, node).unions.dictionary, codes[i], null), null, true),
    );
  }
  const drawn: Factorisation = { ftree, branches, empty: count === 0 };
  return { factorisation: drawn, columns: rows.columns, order: [], offset: 0n, count: BigInt(count) };
}

/** Floyd's algorithm: `count` different numbers below `total`, ascending. */
function draw(total: bigint, count: number, next: () => bigint): bigint[] {
  // A Set holds at most 2^24 items, and hashes a bigint by its lowest digit.
  const drawn = Array.from({ length: 251 }, () => new Set<bigint>());
  for (let bound = total - BigInt(count) + 1n; bound <= total; bound++) {
    const number = below(bound, next);
    const fresh = drawn[Number(number % 251n)].has(number) ? bound - 1n : number;
    drawn[Number(fresh % 251n)].add(fresh);
  }
  return drawn.flatMap((set) => [...set]).sort((a, b) => (a < b ? -1 : 1));
}

/** With 64 more random bits than the bound has, the remainder's bias is below 2^-64. */
function below(bound: bigint, next: () => bigint): bigint {
  let bits = next();
  for (let left = bound; left > 0n; left >>= 64n) bits = (bits << 64n) | next();
  return bits % bound;
}

/** SplitMix64 (Steele, Lea and Flood, 2014). */
function generator(seed: bigint): () => bigint {
  let state = BigInt.asUintN(64, seed);
  return () => {
    state = BigInt.asUintN(64, state + 0x9e3779b97f4a7c15n);
    const once = BigInt.asUintN(64, (state ^ (state >> 30n)) * 0xbf58476d1ce4e5b9n);
    const twice = BigInt.asUintN(64, (once ^ (once >> 27n)) * 0x94d049bb133111ebn);
    return twice ^ (twice >> 31n);
  };
}

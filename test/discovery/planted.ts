/** Random tables with planted structure, and the checks that every factorisation of a table must pass. */
import { expect } from 'vitest';
import { brokenInvariant } from '../../src/factorisation/invariants.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { storedValues } from '../../src/factorisation/sizes.js';
import { withoutHidden } from '../../src/ftree/attributes.js';
import { isHidden } from '../../src/ftree/ftree.js';
import { isNormalised } from '../../src/ftree/restructure.js';
import { rowsOf, sorted } from '../support/model.js';

/**
 * An acyclic join of random relations. Each new column depends on up to two columns of an earlier relation, as a
 * function, a copy or a set of values. Returns the rows and an f-tree that fits them.
 */
export function plantedJoin(random, { columns, domain, duplicates = false, mostRows = 300 }) {
  const names = Array.from({ length: columns }, (_, i) => `c${i}`);
  const nodes = names.map((name) => ({ attributes: [name], children: [] }));
  const roots = [];
  const sets = [];
  let rows = [[]];
  for (let column = 0; column < columns; column++) {
    const parent = column === 0 || random() < 0.08 ? -1 : random.below(column);
    const others = parent < 0 ? [] : sets[parent].filter(() => random() < 0.3).slice(0, 1);
    const set = parent < 0 ? [] : [...others, parent];
    sets.push(set);
    (parent < 0 ? roots : nodes[parent].children).push(nodes[column]);

    const widest = rows.length * 4 > mostRows ? 1 : random.pick(column === 0 ? [domain] : [1, 2, 4, 4]);
    const repeats = duplicates && rows.length * 8 < mostRows && random() < 0.6 ? 3 : 1;
    const spell = random.pick([(n) => n, (n) => `v${n}`, (n) => (n === 0 ? null : n)]);
    const draw = () =>
      random
        .shuffle([...Array(domain).keys()])
        .slice(0, column === 0 ? domain : 1 + random.below(widest))
        .flatMap((n) => Array(1 + random.below(repeats)).fill(spell(n)));
    const copies = parent >= 0 && random() < 0.08;
    const drawn = new Map();
    rows = rows.flatMap((row) => {
      const key = JSON.stringify(set.map((member) => row[member]));
      if (!drawn.has(key)) drawn.set(key, copies ? [row[parent]] : draw());
      return drawn.get(key).map((value) => [...row, value]);
    });
  }
  return { names, rows: random.shuffle(rows), roots };
}

/** Deletes, repeats or alters `count` rows. */
export function withExceptions(random, rows, count) {
  const changed = [...rows];
  for (let i = 0; i < count && changed.length > 1; i++) {
    const at = random.below(changed.length);
    const column = random.below(changed[at].length);
    const altered = changed[at].with(column, random.pick(changed)[column]);
    changed.splice(at, 1, ...random.pick([[], [changed[at], changed[at]], [altered]]));
  }
  return changed;
}

export function withShuffledColumns(random, { names, rows }) {
  const order = random.shuffle([...names.keys()]);
  return { names: order.map((i) => names[i]), rows: rows.map((row) => order.map((i) => row[i])) };
}

/** The distinct rows of the natural join of the projections of `rows` on `sets`, where NULL is a value. */
function joinOfProjections(names, rows, sets) {
  const keyOf = (row, columns) => JSON.stringify(columns.map((column) => row[column]));
  const bound = new Set();
  let joined = [names.map(() => undefined)];
  for (const set of sets) {
    const columns = set.map((name) => names.indexOf(name));
    const shared = columns.filter((column) => bound.has(column));
    const matches = new Map();
    for (const row of new Map(rows.map((each) => [keyOf(each, columns), each])).values()) {
      if (!matches.get(keyOf(row, shared))?.push(row)) matches.set(keyOf(row, shared), [row]);
    }
    joined = joined.flatMap((left) =>
      (matches.get(keyOf(left, shared)) ?? []).map((row) => left.map((own, i) => (columns.includes(i) ? row[i] : own))),
    );
    for (const column of columns) bound.add(column);
  }
  return joined;
}

export function expectFaithful(factorisation, names, rows) {
  const { ftree } = factorisation;
  expect(brokenInvariant(factorisation)).toBeNull();
  expect(JSON.stringify(rowsOf(factorisation, names))).toBe(JSON.stringify(sorted(rows)));
  expect(ftree.relations).toEqual([names]);
  expect(isNormalised(withoutHidden(ftree))).toBe(true);
  expect(storedValues(minimise(factorisation))).toBe(storedValues(factorisation));
  expect(ftree.dependencies.every((set) => set.filter(isHidden).length <= 1)).toBe(true);
  const joined = joinOfProjections(names, rows, withoutHidden(ftree).dependencies);
  expect(joined.length).toBe(new Set(rows.map((row) => JSON.stringify(row))).size);
}

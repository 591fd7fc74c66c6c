/** Random joins of small tables, as a factorisation and as the rows that nested loops give. */
import { build } from '../../src/compiler/build.js';
import { factoriseTable } from '../../src/compiler/from-table.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { productTree } from '../../src/ftree/select.js';
import { searchFTree } from '../../src/optimiser/ftree-search.js';
import { tableOf } from './model.js';

/** Tables of integers, with NULLs, duplicates and now and then no rows. Column names are unique across them. */
export function randomTables(rng, prefix = 't') {
  return Array.from({ length: 1 + rng.below(3) }, (_, table) => {
    const names = Array.from({ length: 1 + rng.below(3) }, (_, column) => `${prefix}${table}${'abc'[column]}`);
    const values = 2 + rng.below(3);
    const length = rng() < 0.03 ? 0 : 1 + rng.below(9);
    const rows = Array.from({ length }, () => names.map(() => (rng() < 0.12 ? null : rng.below(values))));
    return { names, rows };
  });
}

export function asObjects({ names, rows }) {
  return rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
}

export function nestedLoops(tables, equalities) {
  const all = tables.reduce(
    (rows, table) => rows.flatMap((row) => asObjects(table).map((more) => ({ ...row, ...more }))),
    [{}],
  );
  return all.filter((row) => equalities.every(([a, b]) => row[a] !== null && row[a] === row[b]));
}

export function randomEqualities(rng, tables) {
  const names = tables.flatMap((table) => table.names);
  return Array.from({ length: rng.below(tables.length + 1) }, () => [rng.pick(names), rng.pick(names)]).filter(
    ([a, b]) => a !== b,
  );
}

export function randomJoin(rng, prefix = 't') {
  const tables = randomTables(rng, prefix);
  const equalities = randomEqualities(rng, tables);
  const inputs = tables.map(({ names, rows }) => {
    const path = factoriseTable(tableOf(names, rows), { order: rng.shuffle(names) });
    return rng() < 0.7 ? minimise(path) : path;
  });
  const target = searchFTree(productTree(...inputs.map((input) => input.ftree)), equalities, {
    cost: rng.pick(['bound', 'estimate']),
  });
  return { factorisation: build(inputs, target), rows: nestedLoops(tables, equalities) };
}

import { describe, expect, it } from 'vitest';
import { discover } from '../../src/compiler/discovery/discover.js';
import { fitFTree } from '../../src/compiler/discovery/fit-ftree.js';
import { factoriseTable } from '../../src/compiler/from-table.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { storedValues } from '../../src/factorisation/sizes.js';
import { nodesOf, parentOf, visible } from '../../src/ftree/ftree.js';
import { formatFTree } from '../../src/ftree/text.js';
import { swap } from '../../src/operators/swap.js';
import { random, rowsOf, sorted, tableOf } from '../support/model.js';
import { long } from '../support/scratch.js';
import { expectFaithful, plantedJoin, withExceptions, withShuffledColumns } from './planted.js';

const SEEDS = long ? 2000 : 60;
const KINDS = [
  { duplicates: false, exceptions: 0 },
  { duplicates: true, exceptions: 0 },
  { duplicates: false, exceptions: 2 },
  { duplicates: true, exceptions: 2 },
];

function planted(seed, { duplicates, exceptions }) {
  const next = random(seed);
  const join = plantedJoin(next, { columns: 2 + next.below(7), domain: 2 + next.below(7), duplicates });
  const rows = withExceptions(next, join.rows, exceptions);
  return { next, roots: join.roots, ...withShuffledColumns(next, { names: join.names, rows }) };
}

/** A swap regroups by the dependency sets, so a false one changes the rows. */
function expectSwapsKeepRows(next, factorisation, names, rows) {
  let swapped = factorisation;
  for (let i = 0; i < 8; i++) {
    const { ftree } = swapped;
    const children = visible(nodesOf(ftree)).filter((node) => parentOf(ftree, node) !== null);
    if (children.length > 0) swapped = swap(swapped, next.pick(children).attributes[0]);
  }
  expect(JSON.stringify(rowsOf(swapped, names))).toBe(JSON.stringify(sorted(rows)));
}

/** By definition: under each combination of values above, the bag of rows is a product over the trees. */
function fits(roots, names, rows) {
  const columnsOf = (nodes) => nodesOf({ roots: nodes }).map((node) => names.indexOf(node.attributes[0]));
  const groupBy = (columns) => {
    const groups = new Map();
    const keyOf = (row) => JSON.stringify(columns.map((column) => row[column]));
    for (const row of rows) groups.set(keyOf(row), [...(groups.get(keyOf(row)) ?? []), row]);
    return { all: [...groups.values()], of: (row) => groups.get(keyOf(row)).length };
  };
  return roots.every((root) => {
    const [own, rest, both] = [[root], roots.filter((other) => other !== root), roots].map(columnsOf).map(groupBy);
    if (rows.some((row) => both.of(row) * rows.length !== own.of(row) * rest.of(row))) return false;
    return groupBy([names.indexOf(root.attributes[0])]).all.every((group) => fits(root.children, names, group));
  });
}

describe.each(KINDS)('planted joins with duplicates $duplicates and $exceptions exceptions', (kind) => {
  it('are discovered without loss, with true dependencies, and no larger than the path', () => {
    for (let seed = 0; seed < SEEDS; seed++) {
      const { next, names, rows } = planted(seed, kind);
      const table = tableOf(names, rows);
      const found = discover(table, {});
      expectFaithful(found, names, rows);
      expectSwapsKeepRows(next, found, names, rows);
      expect(storedValues(found), `seed ${seed}`).toBeLessThanOrEqual(storedValues(minimise(factoriseTable(table))));
    }
  }, 1_200_000);

  it('are fitted to the planted f-tree exactly when they are a product over it', () => {
    let refused = 0;
    for (let seed = 0; seed < SEEDS; seed++) {
      const { next, names, rows, roots } = planted(seed, kind);
      const fit = () => fitFTree(tableOf(names, rows), roots);
      if (fits(roots, names, rows)) {
        const fitted = fit();
        expect(formatFTree(fitted.ftree)).toBe(formatFTree({ roots }));
        expectFaithful(fitted, names, rows);
        expectSwapsKeepRows(next, fitted, names, rows);
      } else {
        refused++;
        expect(fit, `seed ${seed}`).toThrow(expect.objectContaining({ code: 'BAD_FTREE' }));
      }
    }
    expect(refused > 0).toBe(kind.exceptions > 0);
  }, 1_200_000);
});

import { type Control, checkAborted } from '../../errors/control.js';
import type { Factorisation } from '../../factorisation/factorisation.js';
import { minimise } from '../../factorisation/minimise.js';
import type { AttributeSet } from '../../ftree/ftree.js';
import type { FlatTable } from '../../values/flat-table.js';
import { factoriseTable } from '../from-table.js';
import { assemble } from './assemble.js';
import { Budget, STEPS_PER_CELL } from './budget.js';
import { better, surelyNoLarger } from './compare.js';
import { countsOf } from './counts.js';
import { determinantsOf } from './determinants.js';
import { equalColumns } from './equal-columns.js';
import { withFewerLinks } from './fewer-links.js';
import { levelsOf } from './levels.js';
import { polish } from './polish.js';
import { proposeOrder } from './propose-order.js';

const STAGES = 4;
const FEW_COLUMNS = 16;

/**
 * The table, minimised, over an f-tree that follows the dependencies that hold in it. Guesses choose only the order
 * of the columns; every dependency is checked on all rows. It never has more values than the path in column order.
 */
export function discover(table: FlatTable, control: Control): Factorisation {
  if (table.columns.length < 2 || isTooShort(table)) return minimise(factoriseTable(table));
  const reach = (done: number): void => {
    checkAborted(control);
    control.onProgress?.({ phase: 'discovering structure', done, total: STAGES, unit: 'steps' });
  };

  reach(0);
  const classes = equalColumns(table);
  const labels = classes.map((positions) => positions.map((position) => table.names[position]));
  const columns = classes.map(([first]) => table.columns[first]);
  if (classes.length === table.columns.length && isTooSparse(table)) return minimise(factoriseTable(table));
  const proposed = proposeOrder(columns, new Budget(table, STEPS_PER_CELL.proposal)).map((i) => labels[i]);
  reach(1);
  const polishing = new Budget(table, STEPS_PER_CELL.polish);
  const first = inOrder(table, proposed).factorisation;
  reach(2);
  let found = polish(first, polishing);
  reach(3);
  if (!surelyNoLarger(first, table.names)) {
    const { factorisation, path } = inOrder(table, labels);
    found = better(found, polish(factorisation, polishing), path);
  }
  reach(STAGES);
  return found;
}

/** Among many columns and few rows, any dependency would be an accident. */
function isTooShort({ rows, columns }: FlatTable): boolean {
  return rows === 0 || (columns.length > FEW_COLUMNS && 2 ** rows < columns.length ** 2);
}

/** Whether no column's values repeat enough for anything to be shared. */
function isTooSparse({ rows, columns }: FlatTable): boolean {
  return columns.every(({ dictionary }) => 2 * dictionary.size > rows + 2);
}

/** The table over the f-tree that its dependencies allow with no column above an earlier one of `labels`. */
function inOrder(
  table: FlatTable,
  labels: readonly AttributeSet[],
): { factorisation: Factorisation; path: Factorisation } {
  const path = factoriseTable(table, { order: labels.map(([name]) => name) });
  const levels = levelsOf(path);
  const determinants = withFewerLinks(levels, determinantsOf(levels, new Budget(table, STEPS_PER_CELL.check)));
  const onePath = determinants[levels.length - 1].length === table.names.length - 1;
  if (onePath && countsOf(levels, determinants).every(({ depth }) => depth === levels.length - 1)) {
    const ftree = { ...path.ftree, relations: [table.names] };
    return { factorisation: minimise({ ...path, ftree }), path };
  }
  const isConstant = (position: number): number => Number(table.columns[position].dictionary.size < 2);
  const display = [...table.names.keys()].sort((a, b) => isConstant(a) - isConstant(b)).map((i) => table.names[i]);
  return { factorisation: assemble({ labels, levels, determinants }, table.names, display), path };
}

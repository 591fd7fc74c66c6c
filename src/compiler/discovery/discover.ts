import { type Control, checkAborted } from '../../errors/control.js';
import { branchOf, type Factorisation } from '../../factorisation/factorisation.js';
import { minimise } from '../../factorisation/minimise.js';
import { singletons, storedValues } from '../../factorisation/sizes.js';
import { type AttributeSet, type FNode, keyOf, nodesOf, visible } from '../../ftree/ftree.js';
import type { FlatTable } from '../../values/flat-table.js';
import { factoriseTable } from '../from-table.js';
import { assemble } from './assemble.js';
import { Budget, STEPS_PER_CELL } from './budget.js';
import { countsOf } from './counts.js';
import { determinantsOf } from './determinants.js';
import { equalColumns } from './equal-columns.js';
import { withFewerLinks } from './fewer-links.js';
import { footprint } from './footprint.js';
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

/**
 * Whether the path in column order cannot have fewer values. It cannot where the f-tree keeps that order, since two
 * subtrees that are equal on the path are equal in every branch cut from it.
 */
function surelyNoLarger(found: Factorisation, names: readonly string[]): boolean {
  const nodes = visible(nodesOf(found.ftree));
  const positions = new Map(names.map((name, position) => [name, position]));
  const positionOf = (node: FNode): number => positions.get(keyOf(node)) as number;
  const keepsOrder = (node: FNode): boolean =>
    visible(node.children).every((child) => positionOf(child) > positionOf(node));
  const holdsValuesOnce = (node: FNode): boolean => {
    const { entryCount, dictionary, values } = branchOf(found, node).unions;
    return entryCount === dictionary.size || (entryCount === dictionary.size + 1 && values.includes(dictionary.size));
  };
  return nodes.every(keepsOrder) || nodes.every(holdsValuesOnce);
}

const CLEAR_GAIN = 0.9;
/** The paper's size, with nothing shared, is what branching reduces. */
const CLEAR_BRANCHING = 0.6;

/**
 * The table's own column order is likely to suit its queries, so another must be clearly smaller, or branch more at
 * much the same size. `own` has no more values than `path` has once minimised, and nor has the result.
 */
function better(proposed: Factorisation, own: Factorisation, path: Factorisation): Factorisation {
  const ratio = (size: (input: Factorisation) => number | bigint): number => Number(size(proposed)) / Number(size(own));
  const [values, items] = [storedValues, footprint].map(ratio);
  const smaller = Math.min(values, items) < CLEAR_GAIN && Math.max(values, items) <= 1;
  if (smaller) return proposed;
  const branchesMore = Math.max(values, items) * CLEAR_GAIN <= 1 && ratio(singletons) < CLEAR_BRANCHING;
  return branchesMore && (values <= 1 || storedValues(proposed) <= storedValues(minimise(path))) ? proposed : own;
}

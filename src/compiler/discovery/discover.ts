import { type Control, checkAborted } from '../../errors/control.js';
import { branchOf, type Factorisation } from '../../factorisation/factorisation.js';
import { minimise } from '../../factorisation/minimise.js';
import { singletons, storedValues } from '../../factorisation/sizes.js';
import { type AttributeSet, type FNode, keyOf, nodesOf, visible } from '../../ftree/ftree.js';
import type { FlatTable } from '../../values/flat-table.js';
import { factoriseTable } from '../from-table.js';
import { assemble } from './assemble.js';
import { Budget, STEPS_PER_CELL } from './budget.js';
import { determinantsOf } from './determinants.js';
import { equalColumns } from './equal-columns.js';
import { footprint } from './footprint.js';
import { levelsOf } from './levels.js';
import { polish } from './polish.js';
import { proposeOrder } from './propose-order.js';
import { withCarriers } from './subtree-keys.js';

const STAGES = 4;

/**
 * The table, minimised, over an f-tree that follows the dependencies that hold in it. Guesses choose only the order
 * of the columns; every dependency is checked on all rows. It never has more values than the path in column order.
 */
export function discover(table: FlatTable, control: Control): Factorisation {
  if (table.rows === 0 || table.columns.length < 2) return minimise(factoriseTable(table));
  const reach = (done: number): void => {
    checkAborted(control);
    control.onProgress?.({ phase: 'discovering structure', done, total: STAGES, unit: 'steps' });
  };

  reach(0);
  const classes = equalColumns(table);
  const labels = classes.map((positions) => positions.map((position) => table.names[position]));
  const columns = classes.map(([first]) => table.columns[first]);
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

/** The table over the f-tree that its dependencies allow with no column above an earlier one of `labels`. */
function inOrder(
  table: FlatTable,
  labels: readonly AttributeSet[],
): { factorisation: Factorisation; path: Factorisation } {
  const path = factoriseTable(table, { order: labels.map(([name]) => name) });
  const levels = levelsOf(path);
  const determinants = withCarriers(levels, determinantsOf(levels, new Budget(table, STEPS_PER_CELL.check)));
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

/**
 * The table's own column order is likely to suit its queries, so another must be clearly smaller, or branch more at
 * much the same size. `own` has no more values than `path` has once minimised, and nor has the result.
 */
function better(proposed: Factorisation, own: Factorisation, path: Factorisation): Factorisation {
  const ratio = (size: (input: Factorisation) => number | bigint): number => Number(size(proposed)) / Number(size(own));
  const sizes = [storedValues, footprint].map(ratio);
  if (Math.max(...sizes) * CLEAR_GAIN > 1 || Math.min(...sizes, ratio(singletons)) >= CLEAR_GAIN) return own;
  const values = storedValues(proposed);
  return values <= storedValues(own) || values <= storedValues(minimise(path)) ? proposed : own;
}

import { type Control, checkAborted } from '../../errors/control.js';
import type { Factorisation } from '../../factorisation/factorisation.js';
import { minimise } from '../../factorisation/minimise.js';
import type { FlatTable } from '../../values/flat-table.js';
import { factoriseTable } from '../from-table.js';
import { assemble } from './assemble.js';
import { Budget } from './budget.js';
import { countsOf } from './counts.js';
import { determinantsOf } from './determinants.js';
import { equalColumns } from './equal-columns.js';
import { levelsOf } from './levels.js';
import { noLargerThanPath } from './no-larger.js';
import { proposeOrder } from './propose-order.js';

const PROPOSAL_STEPS_PER_CELL = 2;
const CHECK_STEPS_PER_CELL = 6;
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
  const columns = classes.map(([first]) => table.columns[first]);
  const order = proposeOrder(columns, new Budget(table, PROPOSAL_STEPS_PER_CELL));
  const labels = order.map((i) => classes[i].map((position) => table.names[position]));
  reach(1);
  const path = factoriseTable(table, { order: labels.map(([name]) => name) });
  reach(2);
  const levels = levelsOf(path);
  const determinants = determinantsOf(levels, new Budget(table, CHECK_STEPS_PER_CELL));
  const counts = countsOf(levels, determinants);
  reach(3);
  const found = noLargerThanPath(assemble({ labels, levels, determinants, counts }, table.names), table, counts);
  reach(STAGES);
  return found;
}

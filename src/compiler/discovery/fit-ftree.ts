import { emptyFactorisation, type Factorisation } from '../../factorisation/factorisation.js';
import { type FNode, type FTree, keyOf, nodesOf, pathTo } from '../../ftree/ftree.js';
import type { FlatTable } from '../../values/flat-table.js';
import { factoriseTable } from '../from-table.js';
import { assemble } from './assemble.js';
import { Budget, STEPS_PER_CELL } from './budget.js';
import { checkEqualColumns, misfit } from './counter-example.js';
import { conflictOn, determinantsOf } from './determinants.js';
import { levelsOf } from './levels.js';

/**
 * The table, minimised, over just these roots, which must name every column once. Every node is taken to depend on
 * its parent, so the f-tree is normalised as it stands. Throws BAD_FTREE, with a counter-example, if it does not fit.
 */
export function fitFTree(table: FlatTable, roots: readonly FNode[]): Factorisation {
  const tree: FTree = { roots, dependencies: [], relations: [table.names], constants: [] };
  const nodes = nodesOf(tree);
  for (const node of nodes) checkEqualColumns(table, node.attributes);
  if (table.rows === 0) {
    const paths = nodes.filter((node) => node.children.length === 0).map((node) => pathTo(tree, node).map(keyOf));
    const typeOf = (name: string) => table.columns[table.names.indexOf(name)].dictionary.type;
    return emptyFactorisation({ ...tree, dependencies: paths }, typeOf);
  }

  const order = nodes.map(keyOf);
  const levels = levelsOf(factoriseTable(table, { order }));
  const depths = new Map(nodes.map((node, depth) => [node, depth]));
  const determinants = determinantsOf(levels, new Budget(table, STEPS_PER_CELL.check));
  // From the last level back, since a misfit further down also disturbs the factors above it.
  for (let depth = nodes.length - 1; depth > 0; depth--) {
    const ancestors = pathTo(tree, nodes[depth]).map((node) => depths.get(node) as number);
    ancestors.pop();
    if (determinants[depth].every((member) => ancestors.includes(member))) {
      determinants[depth] = [...new Set([...determinants[depth], ...ancestors.slice(-1)])];
      continue;
    }
    const columns = ancestors.map((ancestor) => levels[ancestor]);
    const conflict = conflictOn(levels[depth], columns);
    if (conflict !== null) throw misfit({ table, order, levels, depth, ancestors }, conflict);
    determinants[depth] = ancestors;
  }
  const labels = nodes.map((node) => node.attributes);
  return assemble({ labels, levels, determinants }, table.names, order);
}

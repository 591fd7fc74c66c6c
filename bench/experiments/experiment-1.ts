/** Experiment 1 of the paper: the search for an optimal f-tree, for K equalities on R relations with 40 attributes. */
import { treeCost } from '../../src/ftree/cost.js';
import { searchFTree } from '../../src/optimiser/ftree-search.js';
import { seeded } from '../measure/random.js';
import { mean } from '../measure/timing.js';
import { flatSchema, oneTo, randomEqualities } from './experiment-1-queries.js';

const ATTRIBUTES = 40;

/** Means over the random queries of one setting. */
export interface Experiment1Point {
  readonly relations: number;
  readonly equalities: number;
  readonly ms: number;
  readonly slowestMs: number;
  /** s(T) of the optimal f-tree. */
  readonly cost: number;
  readonly greatestCost: number;
}

export function experiment1({ quick = false }: { readonly quick?: boolean } = {}): Experiment1Point[] {
  const random = seeded('experiment 1');
  const measure = (relations: number, equalities: number): Experiment1Point => {
    const runs = oneTo(quick ? 2 : 50).map(() => {
      const tree = flatSchema(relations, ATTRIBUTES);
      const conditions = randomEqualities(tree, equalities, random);
      const start = performance.now();
      const found = searchFTree(tree, conditions, { cost: 'bound', optimiser: 'exhaustive' });
      return { ms: performance.now() - start, cost: treeCost(found) };
    });
    const [times, costs] = [runs.map(({ ms }) => ms), runs.map(({ cost }) => cost)];
    const greatest = { slowestMs: Math.max(...times), greatestCost: Math.max(...costs) };
    return { relations, equalities, ms: mean(times), cost: mean(costs), ...greatest };
  };
  // Other queries first, so that no point pays for compiling the code or loading the solver.
  measure(8, 12);
  return oneTo(8).flatMap((relations) => oneTo(9).map((equalities) => measure(relations, equalities)));
}

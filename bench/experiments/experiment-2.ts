/**
 * Experiment 2 of the paper: exhaustive and greedy f-plan search, for L equalities on the factorised result of K
 * equalities on 4 relations with 10 attributes. Both use the cost s(f).
 */
import type { Equality, FTree } from '../../src/ftree/ftree.js';
import { exhaustiveSearch } from '../../src/optimiser/exhaustive.js';
import { searchFTree } from '../../src/optimiser/ftree-search.js';
import { greedySearch } from '../../src/optimiser/greedy.js';
import { problemOf } from '../../src/optimiser/problem.js';
import type { Trail } from '../../src/optimiser/trail.js';
import { seeded } from '../measure/random.js';
import { mean } from '../measure/timing.js';
import { flatSchema, oneTo, randomEqualities } from './experiment-1-queries.js';

const RELATIONS = 4;
const ATTRIBUTES = 10;

export interface SearchFigures {
  readonly ms: number;
  /** s(f). */
  readonly planCost: number;
  /** s(T) of the result. */
  readonly resultCost: number;
}

/** Means over the random queries of one setting. */
export interface Experiment2Point {
  /** K. */
  readonly inputEqualities: number;
  /** L. */
  readonly equalities: number;
  /** Its time includes the greedy search that it starts from. */
  readonly exhaustive: SearchFigures;
  readonly greedy: SearchFigures;
  /** Different f-trees that exhaustive search reached and costed. */
  readonly ftrees: number;
}

export function experiment2({ quick = false }: { readonly quick?: boolean } = {}): Experiment2Point[] {
  const random = seeded('experiment 2');
  const measure = (inputEqualities: number, equalities: number): Experiment2Point => {
    const runs = oneTo(quick ? 2 : 50).map(() => {
      const flat = flatSchema(RELATIONS, ATTRIBUTES);
      const input = searchFTree(flat, randomEqualities(flat, inputEqualities, random), { cost: 'bound' });
      return searchBothWays(input, randomEqualities(input, equalities, random));
    });
    return {
      inputEqualities,
      equalities,
      exhaustive: meanFigures(runs.map((run) => run.exhaustive)),
      greedy: meanFigures(runs.map((run) => run.greedy)),
      ftrees: mean(runs.map((run) => run.ftrees)),
    };
  };
  const measureAll = (): Experiment2Point[] =>
    oneTo(8).flatMap((k) => oneTo(Math.min(6, ATTRIBUTES - 1 - k)).map((l) => measure(k, l)));
  // Other queries first, so that no point pays for compiling the code or loading the solver.
  measureAll();
  return measureAll();
}

function searchBothWays(input: FTree, equalities: readonly Equality[]) {
  const start = performance.now();
  const problem = problemOf(input, equalities, {});
  const known = greedySearch(problem, { measure: 'bound', lookups: false });
  const greedy = figuresOf(known, start);
  const { best, ftrees } = exhaustiveSearch(problem, { known, lookups: false, limit: Number.POSITIVE_INFINITY });
  return { greedy, exhaustive: figuresOf(best, start), ftrees };
}

function figuresOf(trail: Trail, start: number): SearchFigures {
  return { ms: performance.now() - start, planCost: trail.cost, resultCost: trail.bound };
}

function meanFigures(runs: readonly SearchFigures[]): SearchFigures {
  const meanOf = (figure: keyof SearchFigures): number => mean(runs.map((run) => run[figure]));
  return { ms: meanOf('ms'), planCost: meanOf('planCost'), resultCost: meanOf('resultCost') };
}

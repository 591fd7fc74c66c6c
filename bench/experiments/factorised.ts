/** Our side of Experiments 3 and 4: the optimiser and the operators in memory, with no SQL and no store. */
import { build } from '../../src/compiler/build.js';
import { factoriseTable } from '../../src/compiler/from-table.js';
import { branchOf, type Factorisation } from '../../src/factorisation/factorisation.js';
import { tallyOf } from '../../src/factorisation/tally.js';
import { type Equality, isHiddenNode, nodesOf } from '../../src/ftree/ftree.js';
import { absorb } from '../../src/operators/absorb.js';
import { merge } from '../../src/operators/merge.js';
import { normalise } from '../../src/operators/normalise.js';
import { product } from '../../src/operators/product.js';
import { swap } from '../../src/operators/swap.js';
import { collectStatistics } from '../../src/optimiser/collect-statistics.js';
import type { FPlanStep } from '../../src/optimiser/fplan.js';
import { searchFPlan } from '../../src/optimiser/fplan-search.js';
import { searchFTree } from '../../src/optimiser/ftree-search.js';
import { combineStatistics, type Statistics } from '../../src/optimiser/statistics.js';
import { encodeNumbers } from '../../src/values/encode.js';
import type { Relation } from './databases.js';

/** A factorisation with the statistics that a catalogue would hold for it. */
export interface Input {
  readonly factorisation: Factorisation;
  readonly statistics: Statistics;
}

/** Operators put off making an array until it is read. This reads them all, so that no work escapes the clock. */
function completed(factorisation: Factorisation): Factorisation {
  for (const node of nodesOf(factorisation.ftree)) {
    const { unions, links } = branchOf(factorisation, node);
    void [links, isHiddenNode(node) ? tallyOf(unions).counts : [unions.values, unions.offsets, unions.dictionary]];
  }
  return factorisation;
}

export function inputOf(factorisation: Factorisation): Input {
  return { factorisation: completed(factorisation), statistics: collectStatistics(factorisation) };
}

/** A relation over the path of its columns in their own order, whatever the query. */
export function loadRelation({ attributes, columns }: Relation): Input {
  const encoded = columns.map((column) => encodeNumbers('integer', column, null));
  return inputOf(factoriseTable({ names: attributes, columns: encoded, rows: columns[0].length }));
}

/** Finds an f-tree, and builds the join over it. */
export function joinFlat(inputs: readonly Input[], equalities: readonly Equality[]): Factorisation {
  const relations = inputs.map(({ factorisation }) => factorisation);
  const statistics = combineStatistics(...inputs.map((input) => input.statistics));
  return completed(build(relations, searchFTree(product(...relations).ftree, equalities, { statistics })));
}

function perform(input: Factorisation, step: FPlanStep): Factorisation {
  if (step.operator === 'swap') return swap(input, step.child);
  return step.operator === 'absorb' ? absorb(input, step.a, step.b) : normalise(merge(input, step.a, step.b));
}

export function runSteps(input: Factorisation, steps: readonly FPlanStep[]): Factorisation {
  return completed(steps.reduce(perform, input));
}

/** Finds an f-plan, and runs it. */
export function selectFactorised({ factorisation, statistics }: Input, equalities: readonly Equality[]): Factorisation {
  return runSteps(factorisation, searchFPlan(factorisation.ftree, equalities, { statistics }).steps);
}

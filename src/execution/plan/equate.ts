import { build } from '../../compiler/build.js';
import type { Factorisation } from '../../factorisation/factorisation.js';
import { type Equality, nodeOf } from '../../ftree/ftree.js';
import { absorb } from '../../operators/absorb.js';
import { merge } from '../../operators/merge.js';
import { normalise } from '../../operators/normalise.js';
import { tracedSwap } from '../../operators/restructure.js';
import { keepNotNull } from '../../operators/select.js';
import type { Trace } from '../../operators/trace.js';
import type { FPlanStep } from '../../optimiser/fplan.js';
import { planJoin } from '../../optimiser/join-plan.js';
import type { Need, Relation, Run } from './run.js';

/** Enforces equalities between attributes, by the f-plan or the multiway join that the optimiser chooses. */
export function equate(run: Run, relation: Relation, equalities: readonly Equality[], need: Need): Relation {
  let factorisation = normalise(relation.factorisation);
  const { ftree } = factorisation;
  const open = equalities.filter(([a, b]) => nodeOf(ftree, a) !== nodeOf(ftree, b));
  // Attributes of one node are equal already, but NULL equals nothing.
  for (const [a, b] of equalities)
    if (nodeOf(ftree, a) === nodeOf(ftree, b)) factorisation = keepNotNull(factorisation, a);
  if (open.length === 0) return { ...relation, factorisation };

  const { optimiser, cost } = run.options;
  const { statistics, imported } = relation;
  const choice = planJoin(ftree, open, { optimiser, cost, statistics, imported, wanted: [...need.attributes] });
  if (choice.kind === 'build') {
    factorisation = build([factorisation], choice.ftree);
    run.trace('build', () => open.map(([a, b]) => `${a} = ${b}`).join(', '), factorisation);
  } else {
    factorisation = applySteps(factorisation, choice.plan.steps, run.trace);
  }
  return { factorisation, statistics, imported: false };
}

export function applySteps(input: Factorisation, steps: readonly FPlanStep[], trace?: Trace): Factorisation {
  return steps.reduce((current, step) => {
    if (step.operator === 'swap') return tracedSwap(current, step.child, trace);
    const result = (step.operator === 'merge' ? merge : absorb)(current, step.a, step.b);
    trace?.(step.operator, () => `${step.a} = ${step.b}`, result);
    return result;
  }, input);
}

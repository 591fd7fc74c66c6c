import { describe, expect, test } from 'vitest';
import { randomEqualities } from '../../bench/experiments/experiment-1-queries.js';
import { treeCost } from '../../src/ftree/cost.js';
import { breaksPathConstraint } from '../../src/ftree/dependencies.js';
import { isAncestor, nodeOf, nodesOf, parentOf, pathTree } from '../../src/ftree/ftree.js';
import { constantTree, productTree } from '../../src/ftree/select.js';
import { applyStep } from '../../src/optimiser/fplan.js';
import { searchFPlan } from '../../src/optimiser/fplan-search.js';
import { problemOf } from '../../src/optimiser/problem.js';
import { combineStatistics, guessStatistics } from '../../src/optimiser/statistics.js';
import { extend, SWAP, startTrail } from '../../src/optimiser/trail.js';
import { random } from '../support/model.js';
import { long } from '../support/scratch.js';
import { canonical, classesAfter, enforces, joinOf, randomTree, tablesOf, treeOf } from './cases.js';

/** Every operator of the paper that applies to `tree` and merges only within the given classes. */
function stepsFrom(tree, classes) {
  return nodesOf(tree).flatMap((node) => {
    const a = node.attributes[0];
    const steps = parentOf(tree, node) ? [{ operator: 'swap', child: a }] : [];
    for (const other of nodesOf(tree)) {
      const b = other.attributes[0];
      if (a === b || !classes.some((names) => names.includes(a) && names.includes(b))) continue;
      if (parentOf(tree, node) === parentOf(tree, other)) steps.push({ operator: 'merge', a, b });
      if (isAncestor(tree, node, other)) steps.push({ operator: 'absorb', a, b });
    }
    return steps;
  });
}

/** Relaxes every edge of the whole space until nothing improves, and gives the states where all equalities hold. */
function bruteForce(start, equalities, advance) {
  const classes = classesAfter(start.tree, equalities);
  const best = new Map([[canonical(start.tree), start]]);
  const changed = [start];
  for (const state of changed) {
    for (const step of stepsFrom(state.tree, classes)) {
      const next = advance(state, step, applyStep(state.tree, step));
      if (next === null || next.cost >= (best.get(canonical(next.tree))?.cost ?? Number.POSITIVE_INFINITY)) continue;
      best.set(canonical(next.tree), next);
      changed.push(next);
    }
  }
  return [...best.values()].filter(({ tree }) => nodesOf(tree).length === classes.length);
}

function randomCase(seed, size, leastRows = 1) {
  const rng = random(seed);
  const plain = seed % 2 ? randomTree(rng, size) : tablesOf('a b', 'c d', size > 5 ? 'e f' : 'e');
  const tree = seed % 7 ? plain : constantTree(plain, rng.pick(nodesOf(plain)).attributes[0]);
  const statistics = combineStatistics(
    ...tree.relations.map((set) => guessStatistics(set, leastRows * 10 ** rng.below(5))),
  );
  return { tree, statistics, equalities: randomEqualities(tree, 1 + rng.below(3), rng) };
}

describe('the selection B = F of section 4.1', () => {
  const tree = treeOf('A=D(B(C),E(F))', 'A B C', 'D E F');

  test.each([
    ['exhaustive', 'bound'],
    ['exhaustive', 'estimate'],
    ['greedy', 'bound'],
    ['greedy', 'estimate'],
    ['auto', 'bound'],
  ])('%s search by %s finds the plan of cost 1', (optimiser, cost) => {
    const plan = searchFPlan(tree, [['B', 'F']], { optimiser, cost });
    expect(plan.steps).toEqual([
      { operator: 'swap', child: 'F' },
      { operator: 'merge', a: 'B', b: 'F' },
    ]);
    expect([canonical(plan.ftree), plan.planCost, plan.resultCost]).toEqual(['A=D(B=F(C,E))', 1, 1]);
  });

  test('the other plan costs 2', () => {
    const swapped = applyStep(tree, { operator: 'swap', child: 'B' });
    const result = applyStep(swapped, { operator: 'absorb', a: 'B', b: 'F' });
    expect([treeCost(swapped), treeCost(result)]).toEqual([2, 1]);
  });
});

test('exhaustive search by bound equals brute force, and sometimes beats greedy', () => {
  let wins = 0;
  for (let seed = 0; seed < (long ? 1500 : 40); seed++) {
    const { tree, equalities } = randomCase(seed, 6);
    const finals = bruteForce({ tree, cost: treeCost(tree) }, equalities, (from, _, next) => ({
      tree: next,
      cost: Math.max(from.cost, treeCost(next)),
    }));
    const costs = finals.map((final) => [final.cost, treeCost(final.tree)]).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    const plan = searchFPlan(tree, equalities, { optimiser: 'exhaustive', cost: 'bound' });
    expect([plan.planCost, plan.resultCost], `seed ${seed}`).toEqual(costs[0]);
    const greedy = searchFPlan(tree, equalities, { optimiser: 'greedy', cost: 'bound' });
    if (greedy.planCost > plan.planCost || greedy.resultCost > plan.resultCost) wins++;
  }
  expect(wins).toBeGreaterThan(0);
});

test('exhaustive search by estimate equals brute force', () => {
  for (let seed = 0; seed < (long ? 1000 : 25); seed++) {
    const { tree, equalities, statistics } = randomCase(seed, 5, 100_000);
    const trail = startTrail(problemOf(tree, equalities, { statistics }).start, 'estimate');
    const finals = bruteForce({ tree, trail, cost: 0 }, equalities, (from, step, next) => {
      const { labels, parents } = from.trail.shape;
      const at = (name) => labels.findIndex((label, node) => parents[node] >= -1 && label.attributes.includes(name));
      const longer = extend(from.trail, step.child ? [at(step.child), SWAP] : [at(step.a), at(step.b)]);
      return { tree: next, trail: longer, cost: longer.cost };
    });
    const plan = searchFPlan(tree, equalities, { optimiser: 'exhaustive', statistics });
    expect(plan.estimate / Math.min(...finals.map((final) => final.cost)), `seed ${seed}`).toBeCloseTo(1, 9);
  }
});

test('a merge of siblings is estimated alike from either side', () => {
  const tree = treeOf('a(b(c,d))', 'a b c', 'b d');
  const statistics = combineStatistics(guessStatistics(['a', 'b', 'c'], 1e6), guessStatistics(['d'], 1e3));
  const estimate = (equality) => searchFPlan(tree, [equality], { optimiser: 'greedy', statistics }).estimate;
  expect(estimate(['c', 'd'])).toBe(estimate(['d', 'c']));
});

test('every search gives steps that apply, with the costs that it reports', () => {
  for (let seed = 0; seed < (long ? 3000 : 60); seed++) {
    const { tree, equalities, statistics } = randomCase(seed, 8);
    for (const optimiser of ['auto', 'greedy', 'exhaustive']) {
      for (const cost of ['estimate', 'bound']) {
        const plan = searchFPlan(tree, equalities, { optimiser, cost, statistics, wanted: ['a', 'a1'] });
        const trees = [tree];
        for (const step of plan.steps) {
          const [at, parent] = [trees.at(-1), (name) => parentOf(at, nodeOf(at, name))];
          if (step.operator === 'merge' && optimiser !== 'auto') expect(parent(step.a)).toBe(parent(step.b));
          trees.push(applyStep(at, step));
        }
        expect(enforces(plan.ftree, tree, equalities) && breaksPathConstraint(plan.ftree) === null).toBe(true);
        expect([plan.planCost, plan.resultCost]).toEqual([Math.max(...trees.map(treeCost)), treeCost(trees.at(-1))]);
      }
    }
  }
});

test('auto looks a root up from a deep node, where the paper must swap', () => {
  const tree = tablesOf('gene evidence process', 'id term');
  const statistics = combineStatistics(...tree.relations.map((set) => guessStatistics(set, 100_000)));
  const operators = (optimiser) =>
    searchFPlan(tree, [['id', 'process']], { optimiser, statistics }).steps.map((step) => step.operator);
  expect(operators('auto')).toEqual(['merge']);
  expect(operators('greedy')).toEqual(['swap', 'swap', 'merge']);
});

test('equalities that already hold need no step', () => {
  const holding = [
    ['A', 'D'],
    ['B', 'B'],
  ];
  expect(searchFPlan(treeOf('A=D(B)', 'A B', 'D'), holding, { optimiser: 'exhaustive' }).steps).toEqual([]);
});

test('exhaustive search does not try the orders of a wide table', () => {
  const wide = (prefix) => pathTree(Array.from({ length: 60 }, (_, i) => `${prefix}${i}`));
  const plan = searchFPlan(productTree(wide('a'), wide('b')), [['a59', 'b30']], { optimiser: 'exhaustive' });
  expect(plan.steps).toHaveLength(59 + 30 + 1);
});

test('exhaustive search by estimate goes by the bound on tiny data, where estimates prune nothing', () => {
  const tree = tablesOf('a b c d', 'e f g h', 'i j k l', 'm n o p', 'q r s t');
  const equalities = ['dg', 'hk', 'cp', 'lt', 'so'].map((pair) => [...pair]);
  const statistics = combineStatistics(...tree.relations.map((set) => guessStatistics(set, 10)));
  const steps = (cost) => searchFPlan(tree, equalities, { optimiser: 'exhaustive', cost, statistics }).steps;
  expect(steps('estimate')).toEqual(steps('bound'));
});

test('exhaustive search refuses 64 tables and names greedy, which plans them', () => {
  const { tree, equalities } = joinOf(64, random(2).below);
  expect(() => searchFPlan(tree, equalities, { optimiser: 'exhaustive' })).toThrow(
    expect.objectContaining({ code: 'LIMIT_EXCEEDED', message: expect.stringMatching(/limit of [\d,]+ .*greedy/) }),
  );
  for (const optimiser of ['greedy', 'auto']) {
    expect(enforces(searchFPlan(tree, equalities, { optimiser }).ftree, tree, equalities)).toBe(true);
  }
});

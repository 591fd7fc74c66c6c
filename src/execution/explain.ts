import { Draft } from '../factorisation/draft.js';
import type { Factorisation } from '../factorisation/factorisation.js';
import { treeCost } from '../ftree/cost.js';
import { nodesOf, visible } from '../ftree/ftree.js';
import { formatFTree } from '../ftree/text.js';
import { nodeReports } from './describe.js';
import { nodeSizes } from './metadata.js';
import { withColumnNames } from './named.js';
import type { Answer } from './plan/answer.js';
import type { Step } from './plan/run.js';
import type { Explanation, StepReport } from './reports.js';

/** With `bytesRead`, the plan was run, and each step is measured. */
export function explanationOf({ rows, steps }: Answer, bytesRead?: number): Explanation {
  const result = withColumnNames(rows.factorisation, rows.columns);
  const names = (): string => `on ${rows.columns.map(({ name }) => name).join(', ')}`;
  const changes = formatFTree(result.ftree) !== formatFTree(steps.at(-1)?.result.ftree ?? { roots: [] });
  const all = changes ? [...steps, { operator: 'project', detail: names, result, ms: 0 }] : steps;
  const reports = all.map((step) => reportOf(step, bytesRead !== undefined));
  const costs = { planCost: Math.max(0, ...reports.map(({ cost }) => cost)), resultCost: treeCost(result.ftree) };
  return bytesRead === undefined ? { steps: reports, ...costs } : { steps: reports, ...costs, bytesRead };
}

function reportOf({ operator, detail, result, ms }: Step, measured: boolean): StepReport {
  const report = { operator, detail: detail(), ftree: formatFTree(result.ftree), cost: treeCost(result.ftree) };
  if (!measured) return report;
  const sizes = nodeSizes(reachable(result));
  const storedValues = sizes.reduce((sum, size) => sum + size.storedValues, 0);
  return { ...report, storedValues, ms: Math.round(ms * 1000) / 1000, nodes: nodeReports(result.ftree, sizes) };
}

function reachable(input: Factorisation): Factorisation {
  const draft = new Draft(input);
  for (const node of visible(nodesOf(input.ftree))) draft.tightenNode(node);
  return draft.finish();
}

import { type Experiment2Point, experiment2, type SearchFigures } from '../experiments/experiment-2.js';
import { type Finding, factorRange, finding, findingTable } from '../experiments/findings.js';
import { mean, median, sum } from '../measure/timing.js';
import { linePlot, type PlotPoint } from '../report/charts.js';
import { type Figures, within } from '../report/figures.js';
import { duration, percent, rounded } from '../report/format.js';
import type { Section } from '../section.js';

/** Means of costs that differ by less are equal. */
const ROUNDING = 1e-6;

function findings(points: readonly Experiment2Point[], slowestGreedy: number): Finding[] {
  const excesses = points.map(({ greedy, exhaustive }) => greedy.planCost / exhaustive.planCost - 1);
  const costs = points.flatMap(({ greedy, exhaustive }) => [greedy.planCost, exhaustive.planCost]);
  const speedUps = points.map(({ greedy, exhaustive }) => exhaustive.ms / greedy.ms);
  const gapAt = (l: number): number =>
    mean(
      points
        .filter(({ equalities }) => equalities === l)
        .map(({ exhaustive }) => exhaustive.planCost - exhaustive.resultCost),
    );
  const longest = Math.max(...points.map(({ equalities }) => equalities));
  return [
    ...finding('Greedy search is optimal or nearly so in most cases', excesses, () => [
      `its mean s(f) is optimal at ${excesses.filter((excess) => excess < ROUNDING).length} of ${points.length} settings, ` +
        `and at worst ${percent(Math.max(...excesses))} greater`,
      median(excesses) <= 0.05,
    ]),
    ...finding('The mean cost of an f-plan is between 1 and 2', costs, () => [
      `from ${rounded(Math.min(...costs))} to ${rounded(Math.max(...costs))}`,
      Math.max(...costs) <= 2,
    ]),
    ...finding("As L grows, the result's f-tree costs less than the f-plan", points, () => [
      `s(f) exceeds s(T) by a mean of ${rounded(gapAt(1), 2)} at L = 1 and ${rounded(gapAt(longest), 2)} at L = ${longest}`,
      gapAt(longest) > gapAt(1),
    ]),
    ...finding('Greedy search takes under 5 ms', points, () => [
      `at most ${duration(slowestGreedy)}`,
      slowestGreedy < 5,
    ]),
    ...finding('Greedy search is two to three orders of magnitude faster than exhaustive search', speedUps, () => [
      `${factorRange(speedUps)} as fast`,
      median(speedUps) >= 100,
    ]),
  ];
}

function present(points: readonly Experiment2Point[]): Figures {
  const slowestGreedy = Math.max(...points.map(({ greedy }) => greedy.ms));
  const rate = (1000 * sum(points.map(({ ftrees }) => ftrees))) / sum(points.map(({ exhaustive }) => exhaustive.ms));
  const series = (panel: string, field: keyof SearchFigures): PlotPoint[] =>
    points.flatMap((point) =>
      (['exhaustive', 'greedy'] as const).map((dash) => {
        return { panel, colour: `K = ${point.inputEqualities}`, dash, x: point.equalities, y: point[dash][field] };
      }),
    );
  const xTitle = 'Equalities (L)';
  return {
    blocks: [
      findingTable(findings(points, slowestGreedy)),
      linePlot(
        {
          name: 'experiment-2-costs',
          description: 'Experiment 2: the costs of f-plans and results',
          xTitle,
          yTitle: 'Mean cost',
          linear: true,
          columns: 2,
        },
        [...series('s(f) of the f-plan', 'planCost'), ...series('s(T) of the result', 'resultCost')],
      ),
      linePlot(
        {
          name: 'experiment-2-times',
          description: 'Experiment 2: the time of search',
          xTitle,
          yTitle: 'Mean time of search (ms)',
          columns: 1,
        },
        series('', 'ms'),
      ),
    ],
    targets: [
      {
        work: 'Experiment 2, exhaustive search',
        target: 'at least 10,000 f-trees a second',
        measured: rounded(rate),
        met: rate >= 10_000,
      },
      within('Experiment 2, greedy search at its slowest setting', slowestGreedy, 0.5),
    ],
    losses: [],
  };
}

export const secondExperiment: Section<Experiment2Point[]> = {
  name: 'experiment-2',
  page: 'experiments',
  needsWorkload: false,
  async measure(context) {
    // A search takes microseconds, so a first pass would mostly time the compiling of the code.
    experiment2(context);
    return experiment2(context);
  },
  present,
};

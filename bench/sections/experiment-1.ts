import { type Experiment1Point, experiment1 } from '../experiments/experiment-1.js';
import { finding, findingTable } from '../experiments/findings.js';
import { linePlot, type PlotPoint } from '../report/charts.js';
import { type Figures, type Target, within } from '../report/figures.js';
import { duration, rounded } from '../report/format.js';
import type { Section } from '../section.js';

function greatest(points: readonly Experiment1Point[], field: keyof Experiment1Point): number {
  return Math.max(...points.map((point) => point[field]));
}

function present(points: readonly Experiment1Point[]): Figures {
  const upTo = (joins: number): Experiment1Point[] => points.filter(({ equalities }) => equalities <= joins);
  const timeFinding = (joins: number, ms: number) =>
    finding(
      `An optimal f-tree for up to 8 relations and ${joins} joins takes under ${duration(ms)}`,
      upTo(joins),
      (some) => [
        `the slowest single query takes ${duration(greatest(some, 'slowestMs'))}`,
        greatest(some, 'slowestMs') < ms,
      ],
    );
  const findings = [
    ...finding(
      's(T) is always 1 for up to two relations',
      points.filter(({ relations }) => relations <= 2),
      (some) => [
        `the greatest s(T) is ${rounded(greatest(some, 'greatestCost'))}`,
        greatest(some, 'greatestCost') <= 1,
      ],
    ),
    ...finding('Results are typically at most quadratic, even with 9 joins on 8 relations', points, () => [
      `the greatest mean s(T) of a setting is ${rounded(greatest(points, 'cost'))}, and of one query ${rounded(greatest(points, 'greatestCost'))}`,
      greatest(points, 'cost') <= 2,
    ]),
    ...timeFinding(6, 100),
    ...timeFinding(7, 1000),
  ];
  const series = (field: 'ms' | 'cost'): PlotPoint[] =>
    points.map((point) => ({
      panel: '',
      colour: `R = ${point.relations}`,
      dash: '',
      x: point.equalities,
      y: point[field],
    }));
  const target = (joins: number, ms: number): Target[] =>
    points
      .filter(({ relations, equalities }) => relations === 8 && equalities === joins)
      .map((point) => within(`Experiment 1, an optimal f-tree for 8 relations and ${joins} joins`, point.ms, ms));
  const plot = { xTitle: 'Equalities (K)', columns: 1 };
  return {
    blocks: [
      findingTable(findings),
      linePlot(
        {
          ...plot,
          name: 'experiment-1-times',
          description: 'Experiment 1: the time of search',
          yTitle: 'Mean time of search (ms)',
        },
        series('ms'),
      ),
      linePlot(
        {
          ...plot,
          name: 'experiment-1-costs',
          description: 'Experiment 1: s(T) of the optimal f-tree',
          yTitle: 'Mean s(T)',
          linear: true,
        },
        series('cost'),
      ),
    ],
    targets: [...target(6, 10), ...target(7, 100)],
    losses: [],
  };
}

export const firstExperiment: Section<Experiment1Point[]> = {
  name: 'experiment-1',
  page: 'experiments',
  needsWorkload: false,
  async measure(context) {
    // A search takes microseconds, so a first pass would mostly time the compiling of the code.
    experiment1(context);
    return experiment1(context);
  },
  present,
};

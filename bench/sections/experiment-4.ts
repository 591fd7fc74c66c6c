import { PEERS } from '../experiments/contest.js';
import {
  contestLosses,
  contestTable,
  contestTargets,
  LARGE_ROWS,
  ratiosTo,
  sizeGap,
  sizePoints,
  timePoints,
} from '../experiments/contest-figures.js';
import { experiment4, type SecondPoint } from '../experiments/experiment-4.js';
import { type Finding, factorRange, finding, findingTable } from '../experiments/findings.js';
import { median } from '../measure/timing.js';
import { linePlot } from '../report/charts.js';
import { type Figures, nothingMeasured } from '../report/figures.js';
import { duration, factor } from '../report/format.js';
import type { Section } from '../section.js';

function findings(points: readonly SecondPoint[]): Finding[] {
  const filled = points.filter(({ rows }) => rows > 0);
  return [
    ...finding(
      'Evaluation is up to four orders of magnitude faster than one scan',
      ratiosTo('SQLite', points),
      (ratios) => [
        `up to ${factor(Math.max(...ratios))} against SQLite and ${factor(Math.max(...ratiosTo('DuckDB', points)))} against DuckDB`,
        Math.max(...ratios) >= 1e4,
      ],
    ),
    ...finding('Results are up to four orders of magnitude smaller', filled.map(sizeGap), (gaps) => [
      `${factorRange(gaps)} as small`,
      Math.max(...gaps) >= 1e4,
    ]),
    ...finding(
      'F-plans unfold their input little, so factorisations do not decay',
      filled.map((point) => point.singletons / point.inputSingletons),
      (growths) => [
        `a result has ${factorRange(growths)} the singletons of its input, with a median of ${factor(median(growths))}`,
        median(growths) <= 1,
      ],
    ),
    ...finding(
      'The gap closes at inputs of about 1,000 rows, where all take under 0.1 s',
      points.filter(({ inputRows }) => inputRows <= 20_000),
      (small) => {
        const slowest = Math.max(
          ...small.flatMap(({ ours, peers }) => [ours, ...Object.values(peers)].map((run) => run?.ms ?? 0)),
        );
        const gap = median(ratiosTo('SQLite', small));
        return [
          `up to 20,000 rows, the median ratio to SQLite is ${factor(gap)} and the slowest run takes ${duration(slowest)}`,
          slowest < 100 && gap < 10,
        ];
      },
    ),
    ...finding(
      "The greedy search's f-plans run at most 50% slower than optimal ones",
      points.flatMap((point) => point.greedySlowdown ?? []),
      (slowdowns) => [
        `the plans differ at ${slowdowns.length} of ${points.length} points, and there take ${factorRange(slowdowns)} the time`,
        Math.max(...slowdowns) <= 1.5,
      ],
    ),
  ];
}

function present(points: readonly SecondPoint[]): Figures {
  if (points.length === 0) return nothingMeasured('no database was run');
  const large = points.filter(({ inputRows }) => inputRows > LARGE_ROWS);
  const plotted = large.length > 0 ? large : points;
  const placeOf = ({ database, k, l }: SecondPoint): { panel: string; x: number } => ({
    panel: `${database.name}, K = ${k}`,
    x: l,
  });
  const plot = { xTitle: 'Equalities (L)', columns: 4 };
  const medians = PEERS.map((peer) => `${factor(median(ratiosTo(peer, large)))} against ${peer}`).join(' and ');
  return {
    blocks: [
      findingTable(findings(points)),
      linePlot(
        {
          ...plot,
          name: 'experiment-4-sizes',
          description: 'Experiment 4: the sizes of the results',
          yTitle: 'Values',
        },
        plotted.flatMap((point) => sizePoints(point, placeOf(point))),
      ),
      linePlot(
        {
          ...plot,
          name: 'experiment-4-times',
          description: 'Experiment 4: the times to produce them',
          yTitle: 'Milliseconds',
        },
        plotted.flatMap((point) => timePoints(point, placeOf(point))),
      ),
      ...(large.length > 0
        ? [
            `The plots show the ${large.length} points whose input has over a million rows. There the median ratio is ${medians}.`,
          ]
        : []),
      contestTable(points),
    ],
    targets: contestTargets('Experiment 4', points),
    losses: contestLosses('Experiment 4', points),
  };
}

export const fourthExperiment: Section<SecondPoint[]> = {
  name: 'experiment-4',
  page: 'experiments',
  needsWorkload: false,
  measure: experiment4,
  present,
};

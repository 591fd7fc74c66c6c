import { PEERS, type Point } from '../experiments/contest.js';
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
import { experiment3, type FirstPoint } from '../experiments/experiment-3.js';
import { exponent, type Finding, factorRange, finding, findingTable } from '../experiments/findings.js';
import { mean, median } from '../measure/timing.js';
import { linePlot } from '../report/charts.js';
import { type Figures, nothingMeasured } from '../report/figures.js';
import { duration, factor, rounded, whole } from '../report/format.js';
import type { Section } from '../section.js';

/** A point with the mean sizes of all the queries of its setting. */
function withMeanSizes(point: Point, all: readonly Point[]): Point {
  const same = all.filter(({ database, k }) => database.name === point.database.name && k === point.k);
  const meanOf = (field: 'flatValues' | 'singletons' | 'storedValues'): number => mean(same.map((one) => one[field]));
  return {
    ...point,
    flatValues: meanOf('flatValues'),
    singletons: meanOf('singletons'),
    storedValues: meanOf('storedValues'),
  };
}

function sizeFindings(all: readonly FirstPoint[], means: readonly Point[]): Finding[] {
  const points = all.filter(({ rows }) => rows > 0);
  const series = [...new Set(means.map(({ database }) => database.name))].map((name) =>
    means.filter(({ database, singletons }) => database.name === name && singletons > 0),
  );
  const ternary = points.filter(({ database }) => database.size !== null);
  const [uniform, zipf] = ['uniform', 'Zipf'].map((name) =>
    points.filter(({ database }) => database.distribution === name),
  );
  const skewGains = zipf.flatMap((skewed) =>
    uniform
      .filter(
        ({ database, k, query }) => database.size === skewed.database.size && k === skewed.k && query === skewed.query,
      )
      .map((even) => sizeGap(skewed) / sizeGap(even)),
  );
  return [
    ...finding(
      'Factorised results are two to six orders of magnitude smaller',
      points.filter(({ rows }) => rows > LARGE_ROWS).map(sizeGap),
      (gaps) => [
        `past a million rows, ${factorRange(gaps)} as small, with a median of ${factor(median(gaps))}`,
        median(gaps) >= 100,
      ],
    ),
    ...finding('The size gap is largest with the fewest equalities', series, () => {
      const agreeing = series.filter(([first, ...rest]) => rest.every((point) => sizeGap(point) <= sizeGap(first)));
      return [`in ${agreeing.length} of ${series.length} databases`, agreeing.length > series.length / 2];
    }),
    ...finding(
      'Sizes follow a power law, with a smaller exponent when factorised',
      new Set(ternary.map(({ database }) => database.size)).size > 1 ? ternary : [],
      () => {
        const [ours, flat] = (['singletons', 'flatValues'] as const).map((field) =>
          exponent(ternary.map((point) => [Number(point.database.size), point[field]])),
        );
        return [`the fitted exponent is ${rounded(ours, 2)} factorised and ${rounded(flat, 2)} flat`, ours < flat];
      },
    ),
    ...finding('The gap is larger for Zipf than for uniform data', skewGains, (gains) => [
      `on the same query, the size gap is a median ${factor(median(gains))} as large`,
      median(gains) > 1,
    ]),
    ...finding(
      'The combinatorial results, of up to 500 million values, take under 4,000 singletons',
      points.filter(({ database }) => database.size === null),
      (some) => {
        const [flat, most, stored] = (['flatValues', 'singletons', 'storedValues'] as const).map((field) =>
          Math.max(...some.map((point) => point[field])),
        );
        return [
          `up to ${whole(flat)} values take at most ${whole(most)} singletons, or ${whole(stored)} stored values`,
          most < 4000,
        ];
      },
    ),
  ];
}

function timeFindings(points: readonly Point[]): Finding[] {
  const engines = [
    { name: 'fdb', pairs: points.map(({ storedValues, ours }): [number, number] => [storedValues, ours.ms]) },
    ...PEERS.map((name) => ({
      name,
      pairs: points.flatMap(({ flatValues, peers: { [name]: run } }): [number, number][] =>
        run && !run.stopped ? [[flatValues, run.ms]] : [],
      ),
    })),
  ];
  // The paper leaves out the millisecond region, where constant overheads dominate.
  const fits = engines.flatMap(({ name, pairs }) => {
    const slow = pairs.filter(([size, ms]) => size > 0 && ms > 2);
    return slow.length > 2 ? [{ name, exponent: exponent(slow) }] : [];
  });
  return [
    ...finding(
      'Evaluation is up to four orders of magnitude faster than in a relational engine',
      ratiosTo('SQLite', points),
      (ratios) => [
        `up to ${factor(Math.max(...ratios))} against SQLite and ${factor(Math.max(...ratiosTo('DuckDB', points)))} against DuckDB`,
        Math.max(...ratios) >= 1e4,
      ],
    ),
    ...finding("Each engine's time is about proportional to the size of its result", fits, () => [
      `past 2 ms, time grows as size to the power ${fits.map((fit) => `${rounded(fit.exponent, 2)} for ${fit.name}`).join(', ')}`,
      fits.every((fit) => Math.abs(fit.exponent - 1) <= 0.3),
    ]),
  ];
}

function present(all: readonly FirstPoint[]): Figures {
  const points = all.filter(({ query }) => query === 0);
  if (points.length === 0) return nothingMeasured('no database was run');
  const means = points.map((point) => withMeanSizes(point, all));
  const [slowest] = all.toSorted((a, b) => b.ours.ms - a.ours.ms);
  const placeOf = ({ database, k }: Point): { panel: string; x: number } => ({ panel: database.name, x: k });
  const plot = { xTitle: 'Equalities (K)', columns: 4 };
  const large = points.filter(({ rows }) => rows > LARGE_ROWS);
  const ran = PEERS.map((peer) => `${peer} at ${ratiosTo(peer, large).length}`).join(' and ');
  return {
    blocks: [
      findingTable([...sizeFindings(all, means), ...timeFindings(all)]),
      linePlot(
        {
          ...plot,
          name: 'experiment-3-sizes',
          description: 'Experiment 3: the mean sizes of the results',
          yTitle: 'Values',
        },
        means.flatMap((point) => sizePoints(point, placeOf(point))),
      ),
      linePlot(
        {
          ...plot,
          name: 'experiment-3-times',
          description: 'Experiment 3: the times to produce them',
          yTitle: 'Milliseconds',
        },
        points.flatMap((point) => timePoints(point, placeOf(point))),
      ),
      contestTable(points),
      `${large.length} points have over a million rows. Of those, only the ones where a peer ran (${ran}) enter the medians.`,
      `Over all ${all.length} queries, fdb's median time is ${duration(median(all.map(({ ours }) => ours.ms)))}, and its longest is ` +
        `${duration(slowest.ours.ms)}, for ${whole(slowest.storedValues)} stored values with s(T) = ${rounded(slowest.cost)}.`,
    ],
    targets: contestTargets('Experiment 3', points),
    losses: contestLosses('Experiment 3', points),
  };
}

export const thirdExperiment: Section<FirstPoint[]> = {
  name: 'experiment-3',
  page: 'experiments',
  needsWorkload: false,
  measure: experiment3,
  present,
};

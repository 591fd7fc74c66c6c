/** What the figures of Experiments 3 and 4 have in common. */
import { median } from '../measure/timing.js';
import type { PlotPoint } from '../report/charts.js';
import { atLeast, lossTo, type Table, type Target } from '../report/figures.js';
import { ratio, ratioOf, rounded, time, whole } from '../report/format.js';
import { PEERS, type PeerName, type Point } from './contest.js';

/** The targets are for flat results of more rows than this. */
export const LARGE_ROWS = 1e6;

const TARGETS: Readonly<Record<PeerName, number>> = { SQLite: 100, DuckDB: 10 };

/** How many times as fast we are, at the points where the peer ran. */
export function ratiosTo(peer: PeerName, points: readonly Point[]): number[] {
  return points.flatMap(({ ours, peers }) => (peers[peer] ? [ratioOf(ours, peers[peer])] : []));
}

/** How many times as small the factorisation is as the flat result. */
export function sizeGap({ flatValues, singletons }: Point): number {
  return flatValues / singletons;
}

export function contestTargets(experiment: string, points: readonly Point[]): Target[] {
  const large = points.filter(({ rows }) => rows > LARGE_ROWS);
  return PEERS.flatMap((peer) => {
    const ratios = ratiosTo(peer, large);
    const work = `${experiment}, the median of ${ratios.length} results of over a million rows`;
    return ratios.length === 0 ? [] : [atLeast(work, median(ratios), TARGETS[peer], `as fast as ${peer}`)];
  });
}

export function contestLosses(experiment: string, points: readonly Point[]): string[] {
  return points.flatMap(({ name, rows, ours, peers }) =>
    PEERS.flatMap((peer) => lossTo(peer, `${experiment}, ${name} (${whole(rows)} rows)`, ours, peers[peer])),
  );
}

export function contestTable(points: readonly Point[]): Table {
  return {
    head: ['Point', 'Rows', 'Singletons', 'Stored values', 's(T)', 'fdb', ...PEERS.flatMap((peer) => [peer, 'Ratio'])],
    rows: points.map(({ name, rows, singletons, storedValues, cost, ours, peers }) => [
      ...[name, whole(rows), whole(singletons), whole(storedValues), rounded(cost), time(ours)],
      ...PEERS.flatMap((peer) => [time(peers[peer]), ratio(ours, peers[peer])]),
    ]),
  };
}

type Place = Pick<PlotPoint, 'panel' | 'x'>;

export function timePoints({ ours, peers }: Point, place: Place): PlotPoint[] {
  return Object.entries({ fdb: ours, DuckDB: peers.DuckDB, SQLite: peers.SQLite }).flatMap(([colour, timing]) =>
    timing ? [{ ...place, colour, dash: '', y: timing.ms, stopped: timing.stopped }] : [],
  );
}

export function sizePoints({ singletons, flatValues, storedValues }: Point, place: Place): PlotPoint[] {
  const sizes = { Singletons: singletons, 'Flat values': flatValues, 'Stored values': storedValues };
  return Object.entries(sizes).map(([colour, y]) => ({ ...place, colour, dash: '', y }));
}

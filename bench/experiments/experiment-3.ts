/** Experiment 3: query evaluation on flat data. */
import { type Context, eachCase } from '../section.js';
import { contest, expectedRows, PEERS, type PeerName, type Point, withPeers } from './contest.js';
import { type Database, databases, equalitiesOf, joinOf, K, relationsOf } from './databases.js';
import { joinFlat, loadRelation } from './factorised.js';

export interface FirstPoint extends Point {
  /** Which of the setting's random queries this is. The peers run only query 0. */
  readonly query: number;
}

/** From the most equalities to the fewest, so that results grow. A stopped peer sits out the larger ones. */
function measureDatabase(context: Context, database: Database): Promise<FirstPoint[]> {
  const relations = relationsOf(database);
  const inputs = relations.map(loadRelation);
  const stoppedAt = new Map<PeerName, bigint>();
  const cases = K.toReversed().flatMap((k) =>
    (context.quick ? [0] : [0, 1, 2, 3, 4]).map((query) => {
      return { name: `${database.name}, K = ${k}${query > 0 ? `, query ${query}` : ''}`, k, query };
    }),
  );
  return withPeers(context, relations, (peers) =>
    eachCase(context, cases, async ({ name, k, query }) => {
      const equalities = equalitiesOf(database, relations, { k, query });
      const rows = await expectedRows(peers, relations, equalities);
      const hopeful = (peer: PeerName): boolean => context.everyPoint || rows <= (stoppedAt.get(peer) ?? rows);
      const entrants = query === 0 ? PEERS.filter(hopeful) : [];
      const [ours, sql] = [() => joinFlat(inputs, equalities), joinOf(relations, equalities)];
      const point = await contest(context, peers, { name, database, relations, k, rows, ours, sql, entrants });
      for (const peer of PEERS) if (point.peers[peer]?.stopped) stoppedAt.set(peer, rows);
      return { ...point, query };
    }),
  );
}

export async function experiment3(context: Context): Promise<FirstPoint[]> {
  const points: FirstPoint[] = [];
  for (const database of databases(context.quick).filter(({ name }) => context.chosen(name))) {
    points.push(...(await measureDatabase(context, database)).toReversed());
  }
  return points;
}

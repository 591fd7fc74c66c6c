/** Experiment 4: query evaluation on the factorised results of Experiment 3. */
import { isDeepStrictEqual } from 'node:util';
import type { Factorisation } from '../../src/factorisation/factorisation.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { singletons } from '../../src/factorisation/sizes.js';
import type { Equality } from '../../src/ftree/ftree.js';
import { searchFPlan } from '../../src/optimiser/fplan-search.js';
import { inTurn, timed } from '../measure/timing.js';
import { type Context, eachCase } from '../section.js';
import { contest, expectedRows, PEERS, type Peers, type Point, withPeers } from './contest.js';
import {
  conditionOf,
  type Database,
  databases,
  equalitiesOf,
  joinOf,
  K,
  L,
  type Relation,
  relationsOf,
} from './databases.js';
import { inputOf, joinFlat, loadRelation, runSteps, selectFactorised } from './factorised.js';

export interface SecondPoint extends Point {
  readonly l: number;
  readonly inputRows: number;
  readonly inputSingletons: number;
  /** The time to run the greedy search's f-plan over that of the exhaustive search's. Null if they are the same plan. */
  readonly greedySlowdown: number | null;
}

/** The peers need the first result as a table in memory. */
const MAX_INPUT_ROWS = { quick: 1_000_000n, full: 130_000_000n };

/** With the paper's cost measure, and without the time of search. */
async function comparePlans(input: Factorisation, equalities: readonly Equality[]): Promise<number | null> {
  const plans = (['greedy', 'exhaustive'] as const).map(
    (optimiser) => searchFPlan(input.ftree, equalities, { optimiser, cost: 'bound' }).steps,
  );
  if (isDeepStrictEqual(plans[0], plans[1])) return null;
  const contestants = plans.map((steps) => () => timed(() => runSteps(input, steps)));
  const [greedy, exhaustive] = await inTurn(contestants, { runs: 5, budgetMs: 300 });
  return greedy.ms / exhaustive.ms;
}

async function measureInput(
  context: Context,
  peers: Peers,
  database: Database,
  relations: readonly Relation[],
  k: number,
): Promise<SecondPoint[]> {
  const first = equalitiesOf(database, relations, { k });
  const inputRows = await expectedRows(peers, relations, first);
  if (inputRows === 0n || inputRows > MAX_INPUT_ROWS[context.quick ? 'quick' : 'full']) return [];
  const input = inputOf(minimise(joinFlat(relations.map(loadRelation), first)));
  const sizes = { inputRows: Number(inputRows), inputSingletons: Number(singletons(input.factorisation)) };
  const create = `DROP TABLE IF EXISTS input; CREATE TEMP TABLE input AS ${joinOf(relations, first)}`;
  await Promise.all(PEERS.map((peer) => peers[peer].run(create)));
  const cases = L.map((l) => ({ name: `${database.name}, K = ${k}, L = ${l}`, l }));
  return eachCase(context, cases, async ({ name, l }) => {
    const second = equalitiesOf(database, relations, { k, l }).slice(k);
    const rows = await expectedRows(peers, relations, [...first, ...second]);
    const [ours, sql] = [() => selectFactorised(input, second), `SELECT * FROM input WHERE ${conditionOf(second)}`];
    const point = await contest(context, peers, { name, database, relations, k, rows, ours, sql, entrants: PEERS });
    // To stop SQLite is to end its process, and the input goes with it.
    if (point.peers.SQLite?.stopped) await peers.SQLite.run(create);
    return { ...point, l, ...sizes, greedySlowdown: await comparePlans(input.factorisation, second) };
  });
}

export async function experiment4(context: Context): Promise<SecondPoint[]> {
  const points: SecondPoint[] = [];
  for (const database of databases(context.quick).filter(({ name }) => context.chosen(name))) {
    const relations = relationsOf(database);
    await withPeers(context, relations, async (peers) => {
      for (const k of K) points.push(...(await measureInput(context, peers, database, relations, k)));
    });
  }
  return points;
}

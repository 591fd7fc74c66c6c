/** One point of Experiment 3 or 4: the three engines produce a result, which is then checked. */
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { countRows } from '../../src/factorisation/count.js';
import { openCursor } from '../../src/factorisation/cursor.js';
import type { Factorisation } from '../../src/factorisation/factorisation.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { allRows } from '../../src/factorisation/rows.js';
import { singletons, storedValues } from '../../src/factorisation/sizes.js';
import { treeCost } from '../../src/ftree/cost.js';
import type { Equality } from '../../src/ftree/ftree.js';
import { valueAt } from '../../src/values/dictionary.js';
import { openDuckDb } from '../engines/duckdb.js';
import type { Peer } from '../engines/peer.js';
import { literal } from '../engines/quote.js';
import { openSqlite } from '../engines/sqlite.js';
import { checkRows } from '../measure/answers.js';
import { type Contestant, inTurn, type Timing, timed } from '../measure/timing.js';
import type { Context } from '../section.js';
import { conditionOf, type Database, type Relation } from './databases.js';

export const PEERS = ['SQLite', 'DuckDB'] as const;
export type PeerName = (typeof PEERS)[number];
export type Peers = Readonly<Record<PeerName, Peer>>;

export interface Point {
  readonly name: string;
  readonly database: Database;
  readonly k: number;
  readonly rows: number;
  /** Rows times columns. */
  readonly flatValues: number;
  readonly singletons: number;
  readonly storedValues: number;
  /** s(T) of the result. */
  readonly cost: number;
  readonly ours: Timing;
  /** Null for a peer that was not run. */
  readonly peers: Readonly<Record<PeerName, Timing | null>>;
}

export interface Entry {
  readonly name: string;
  readonly database: Database;
  readonly relations: readonly Relation[];
  readonly k: number;
  /** Counted by `expectedRows`. */
  readonly rows: bigint;
  readonly ours: () => Factorisation;
  /** What the peers run under CREATE TEMP TABLE AS. */
  readonly sql: string;
  readonly entrants: readonly PeerName[];
}

/** Up to this many rows, the values of the results are compared as well as their number. */
const CHECKSUM_ROWS = 2_000_000n;
const PRIME = 1_000_003;

/** Both peers with the relations loaded and analysed. They are closed after `work`. */
export async function withPeers<T>(
  context: Context,
  relations: readonly Relation[],
  work: (peers: Peers) => Promise<T>,
): Promise<T> {
  rmSync(join(context.scratch, 'relations.db'), { force: true });
  const peers: Peers = { SQLite: openSqlite(context.scratch, 'relations.db'), DuckDB: await openDuckDb(context) };
  try {
    for (const { name, attributes, columns } of relations) {
      const file = join(context.scratch, 'relation.csv');
      writeFileSync(file, Array.from(columns[0], (_, row) => `${columns.map((column) => column[row])}\n`).join(''));
      for (const peer of PEERS)
        await peers[peer].run(`CREATE TABLE ${name} (${attributes.map((one) => `${one} INTEGER`)})`);
      await peers.SQLite.run(`.import --csv relation.csv ${name}`);
      await peers.DuckDB.run(`COPY ${name} FROM ${literal(file)} (HEADER false)`);
    }
    for (const peer of PEERS) await peers[peer].run('ANALYZE');
    return await work(peers);
  } finally {
    for (const peer of PEERS) peers[peer].close();
  }
}

/** Has DuckDB count a join without making it: each relation is grouped by its joined attributes first. */
export async function expectedRows(
  peers: Peers,
  relations: readonly Relation[],
  equalities: readonly Equality[],
): Promise<bigint> {
  const joined = new Set(equalities.flat());
  const grouped = relations.map(({ name, attributes }) => {
    const columns = [...attributes.filter((attribute) => joined.has(attribute)), 'count(*)::HUGEINT AS n'];
    return `(SELECT ${columns} FROM ${name} GROUP BY ALL) AS ${name}`;
  });
  const weight = relations.map(({ name }) => `${name}.n`).join(' * ');
  const [[rows]] = await peers.DuckDB.run(`SELECT sum(${weight}) FROM ${grouped} WHERE ${conditionOf(equalities)}`);
  return BigInt(rows ?? 0);
}

const weightOf = (column: number): number => 7 * column ** 3 + 1;

/** The sum over all rows of the square of a weighted sum of their values, which shows values paired wrongly too. */
function checksumOf(factorisation: Factorisation, attributes: readonly string[]): string {
  const cursor = openCursor(allRows({ factorisation, columns: attributes.map((name) => ({ name, type: 'integer' })) }));
  let total = 0;
  while (cursor.next() >= 0) {
    let mixed = 0;
    for (let i = 0; i < attributes.length; i++)
      mixed += weightOf(i) * Number(valueAt(cursor.dictionaries[i], cursor.codes[i]));
    total += cursor.repeats * ((mixed * mixed) % PRIME);
  }
  return String(total);
}

async function checkPeer(
  context: Context,
  entry: Entry,
  name: PeerName,
  peer: Peer,
  checksum: string | null,
): Promise<void> {
  const terms = entry.relations.flatMap(({ attributes }) => attributes).map((one, i) => `${weightOf(i)} * ${one}`);
  const mixed = `CAST(${terms.join(' + ')} AS BIGINT)`;
  const sum = checksum === null ? '0' : `coalesce(sum(${mixed} * ${mixed} % ${PRIME}), 0)`;
  const [[rows, theirs]] = await peer.run(`SELECT count(*), ${sum} FROM result`);
  checkRows(context, entry.name, { 'the grouped count': entry.rows, [name]: rows });
  if (checksum !== null && theirs !== checksum) context.fail(`${entry.name}: fdb disagrees with ${name} on the values`);
}

export async function contest(context: Context, peers: Peers, entry: Entry): Promise<Point> {
  const { name, database, k, rows, entrants } = entry;
  const attributes = entry.relations.flatMap((relation) => relation.attributes);
  const result = entry.ours();
  checkRows(context, name, { 'the grouped count': rows, fdb: countRows(result) });
  const checksum = countRows(result) <= CHECKSUM_ROWS ? checksumOf(result, attributes) : null;
  const contestantOf = (peer: PeerName): Contestant => {
    let checked = false;
    return async () => {
      const run = await peers[peer].time(`CREATE TEMP TABLE result AS ${entry.sql}`, context.quick ? 500 : 20_000);
      if (!run.stopped && !checked) await checkPeer(context, entry, peer, peers[peer], checksum);
      checked = true;
      await peers[peer].run('DROP TABLE IF EXISTS result');
      return run;
    };
  };
  const contestants = [() => timed(entry.ours), ...entrants.map(contestantOf)];
  const [ours, ...timings] = await inTurn(contestants, { runs: context.quick ? 1 : 5, budgetMs: 500 });
  const timingFor = (peer: PeerName): Timing | null => timings[entrants.indexOf(peer)] ?? null;
  return {
    ...{ name, database, k, rows: Number(rows), flatValues: Number(rows) * attributes.length },
    ...{
      singletons: Number(singletons(result)),
      storedValues: storedValues(minimise(result)),
      cost: treeCost(result.ftree),
    },
    ...{ ours, peers: { SQLite: timingFor('SQLite'), DuckDB: timingFor('DuckDB') } },
  };
}

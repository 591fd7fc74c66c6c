import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { answerOf } from '../measure/answers.js';
import { timed } from '../measure/timing.js';
import { type Context, messageOf } from '../section.js';
import { PEER_MEMORY_BYTES, PEER_SPILL_BYTES, type Peer } from './peer.js';

/** DuckDB in this process, on all cores, with the database at `path` or in memory. */
export async function openDuckDb(context: Context, path = ':memory:'): Promise<Peer> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create(path, {
    memory_limit: `${PEER_MEMORY_BYTES}B`,
    temp_directory: mkdtempSync(join(context.scratch, 'spill-')),
    autoinstall_known_extensions: 'false',
  });
  const connection = await instance.connect();
  await connection.run(`SET max_temp_directory_size = '${PEER_SPILL_BYTES}B'`);
  const rowsOf = async (sql: string): Promise<unknown[][]> => (await connection.runAndReadAll(sql)).getRows();
  return {
    run: async (sql) => answerOf(await rowsOf(sql)),
    async time(sql, limitMs) {
      let stopped = false;
      // Again and again, because DuckDB forgets an interrupt that arrives between the phases of a query.
      const interrupt = (): void => {
        stopped = true;
        connection.interrupt();
        timer = setTimeout(interrupt, 50);
      };
      let timer = setTimeout(interrupt, limitMs);
      const start = performance.now();
      try {
        const { ms, value } = await timed(() => rowsOf(sql));
        return { ms, stopped: false, answer: answerOf(value) };
      } catch (error) {
        if (!stopped && !messageOf(error).includes('Out of Memory Error'))
          throw new Error(`DuckDB: ${messageOf(error)}`);
        return { ms: Math.min(performance.now() - start, limitMs), stopped: true, answer: null };
      } finally {
        clearTimeout(timer);
      }
    },
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}

/** How long DuckDB is given for one statement of the workload sections. */
export function duckDbLimit(context: Context): number {
  return context.quick ? 2000 : 120_000;
}

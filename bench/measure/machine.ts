import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus, totalmem, type } from 'node:os';

/** The hardware and the versions, in one line. */
export async function describeMachine(): Promise<string> {
  const { version } = await import('@duckdb/node-api');
  const sqlite = spawnSync('sqlite3', ['--version'], { encoding: 'utf8' }).stdout?.split(' ')[0];
  return [
    `${availableParallelism()} cores of ${cpus()[0]?.model.trim() ?? 'an unknown processor'}`,
    `${Math.round(totalmem() / 2 ** 30)} GiB`,
    type(),
    `Node.js ${process.versions.node}`,
    `DuckDB ${version().replace(/^v/, '')}`,
    ...(sqlite ? [`SQLite ${sqlite}`] : []),
  ].join(', ');
}

import { spawn } from 'node:child_process';
import { PEER_MEMORY_BYTES, type Peer, type PeerRun } from './peer.js';

const END = 'end of statement\n';

/** The paper's settings: no journal, no syncing, and temporary tables in memory. */
const SETTINGS = `PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp_store = MEMORY;
  PRAGMA cache_size = -1000000; PRAGMA hard_heap_limit = ${PEER_MEMORY_BYTES}`;

interface Shell {
  /** Gives null if the process ran out of memory or was ended. */
  ask(sql: string): Promise<string | null>;
  end(): void;
}

function startShell(directory: string, file: string): Shell {
  const child = spawn('sqlite3', ['-batch', '-bail', '-list', '-noheader', file], { cwd: directory });
  let [output, errors] = ['', ''];
  let waiting: { resolve(output: string | null): void; reject(error: Error): void } | undefined;
  child.stdout.on('data', (chunk) => {
    output += chunk;
    if (output.endsWith(END)) waiting?.resolve(output.slice(0, -END.length));
  });
  child.stderr.on('data', (chunk) => {
    errors += chunk;
  });
  // A failed write is reported by one of the two events below.
  child.stdin.on('error', () => undefined);
  child.on('error', (error) => waiting?.reject(new Error(`Cannot run sqlite3: ${error.message}. Is it installed?`)));
  child.on('close', () => {
    if (child.killed || errors.includes('out of memory')) waiting?.resolve(null);
    else waiting?.reject(new Error(`SQLite: ${errors.trim()}`));
  });
  return {
    ask: (sql) =>
      new Promise((resolve, reject) => {
        [waiting, output] = [{ resolve, reject }, ''];
        child.stdin.write(`${sql}${sql.startsWith('.') ? '' : ';'}\n.print ${END}`);
      }),
    end: () => child.kill('SIGKILL'),
  };
}

/**
 * The `sqlite3` command, kept running on a database file. To stop a statement is to end the process, which loses
 * the temporary tables; the next statement starts another. Answers are split at `|`, so they must not hold text.
 */
export function openSqlite(directory: string, file: string): Peer {
  let current: Shell | null = null;
  const close = (): void => {
    current?.end();
    current = null;
  };
  const time = async (sql: string, limitMs: number): Promise<PeerRun> => {
    const shell = current ?? startShell(directory, file);
    if (current === null) await shell.ask(SETTINGS);
    current = shell;
    const timer = Number.isFinite(limitMs) ? setTimeout(close, limitMs) : undefined;
    const start = performance.now();
    let output: string | null = null;
    try {
      output = await shell.ask(sql);
    } finally {
      clearTimeout(timer);
      if (output === null) close();
    }
    const ms = Math.min(performance.now() - start, limitMs);
    const lines = output?.split('\n').slice(0, -1);
    return { ms, stopped: output === null, answer: lines?.map((line) => line.split('|')) ?? null };
  };
  const run: Peer['run'] = async (sql) => {
    const { answer } = await time(sql, Number.POSITIVE_INFINITY);
    if (answer === null) throw new Error('SQLite ran out of memory');
    return answer;
  };
  return { run, time, close };
}

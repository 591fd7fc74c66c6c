import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import type { Run } from './timing.js';

/** Times a program from its start to its exit. Throws if it fails. */
export function runProcess(file: string, args: readonly string[], cwd?: string): Run & { readonly output: string } {
  // Without NODE_OPTIONS, so that a Node.js child has the default heap.
  const env = { ...process.env, NODE_OPTIONS: undefined };
  const start = performance.now();
  const child = spawnSync(file, args, { cwd, env, encoding: 'utf8', maxBuffer: 2 ** 28 });
  const ms = performance.now() - start;
  if (child.error) throw new Error(`Cannot run ${file}: ${child.error.message}. Is it installed?`);
  if (child.status !== 0) throw new Error(`${file} ended with ${child.status ?? child.signal}: ${child.stderr.trim()}`);
  return { ms, stopped: false, output: child.stdout };
}

/** The most memory that this process has held, in bytes. */
export function peakMemory(): number {
  // On Linux, getrusage also counts what the parent held when it forked.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/^VmHWM:\s*(\d+) kB/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

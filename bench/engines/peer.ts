import { totalmem } from 'node:os';
import type { Answer } from '../measure/answers.js';
import type { Run } from '../measure/timing.js';

export const PEER_MEMORY_BYTES = Math.min(Math.floor(totalmem() / 2), 12 * 2 ** 30);
export const PEER_SPILL_BYTES = 20 * 2 ** 30;

export interface PeerRun extends Run {
  /** Null if it was stopped. */
  readonly answer: Answer | null;
}

/** An engine that ours is compared with. */
export interface Peer {
  /** Runs SQL to its last row, untimed. */
  run(sql: string): Promise<Answer>;
  /** Times SQL from its text to its last row. It is stopped at `limitMs`, or when it runs out of room. */
  time(sql: string, limitMs: number): Promise<PeerRun>;
  close(): void;
}

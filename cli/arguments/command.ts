import type { Context } from '../session/context.js';
import type { Flags, FlagValues } from './flag.js';

/** A command of `fdb`, which the shell also offers as a dot command. */
export interface Command<F extends Flags = Flags> {
  readonly name: string;
  readonly summary: string;
  /** What follows STORE, as help shows it: `NAME`, `[SQL]` if optional, `FILE...` for one or more. */
  readonly operands: readonly string[];
  readonly flags: F;
  readonly parsesSql?: boolean;
  /** Each is a remark, and what follows `fdb` on the command line. */
  readonly examples: readonly (readonly [string, string])[];
  /** Every command is loaded at start-up, so what only this one needs is imported here, on demand. */
  run(operands: readonly string[], flags: FlagValues<F>, context: Context): Promise<void>;
}

export function defineCommand<F extends Flags>(command: Command<F>): Command<F> {
  return command;
}

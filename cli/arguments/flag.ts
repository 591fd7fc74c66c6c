import { FdbError } from '../../src/errors/fdb-error.js';
import { suggestion } from '../../src/errors/nearest-name.js';

/** A flag of a command. Its argument stays text until `read` converts it. */
export interface Flag<T> {
  readonly describe: string;
  /** What help calls its argument, such as `FILE`. A switch has none. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly repeatable?: boolean;
  readonly short?: string;
  /** `given` has one entry for each time that the flag was used, and is never empty. */
  read(given: readonly string[], name: string): T;
}

export type Flags = Readonly<Record<string, Flag<unknown>>>;
export type FlagValues<F extends Flags> = { readonly [K in keyof F]?: F[K] extends Flag<infer T> ? T : never };

/** Flags are declared under their library names: `noTrim` is `--no-trim`. */
export function flagName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function usageError(message: string): FdbError {
  return new FdbError('BAD_OPTION', message);
}

export function toggle(describe: string): Flag<boolean> {
  return { describe, read: () => true };
}

export function text(value: string, describe: string): Flag<string> {
  return { describe, value, read: ([given]) => given };
}

export function path(describe: string): Flag<string> {
  return converted('FILE', describe, 'the path of a file', (given) => given || null);
}

export function texts(value: string, describe: string): Flag<string[]> {
  return { describe, value, repeatable: true, read: (given) => [...given] };
}

export function choice<T extends string>(value: string, choices: readonly T[], describe: string): Flag<T> {
  return {
    describe: `${describe}: ${choices.join(', ')}`,
    value,
    choices,
    read: ([given], name) => oneOf(given, choices, name),
  };
}

export function oneOf<T extends string>(given: string, choices: readonly T[], what: string): T {
  const chosen = choices.find((candidate) => candidate === given.toLowerCase());
  if (chosen !== undefined) return chosen;
  throw usageError(`${what} takes one of ${choices.join(', ')}, not "${given}".${suggestion(given, choices)}`);
}

/** `convert` returns null for text that is not what `expected` says. */
export function converted<T>(
  value: string,
  describe: string,
  expected: string,
  convert: (given: string) => T | null,
): Flag<T> {
  const read = ([given]: readonly string[], name: string): T => {
    const result = convert(given);
    if (result === null) throw usageError(`${name} takes ${expected}, not "${given}".`);
    return result;
  };
  return { describe, value, read };
}

export function count(describe: string): Flag<number> {
  return converted('N', describe, 'a whole number from 0 up', (given) =>
    /^\d+$/.test(given) && Number.isSafeInteger(Number(given)) ? Number(given) : null,
  );
}

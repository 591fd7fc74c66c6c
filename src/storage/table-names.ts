import { FdbError } from '../errors/fdb-error.js';
import { LIMITS } from '../errors/limits.js';
import { suggestion } from '../errors/nearest-name.js';
import { nameKey } from '../values/names.js';

interface Named {
  readonly name: string;
}

/** Refuses what cannot be the name of a factorisation. A name is never part of a path, so `/` and `..` are harmless. */
export function checkName(name: string): void {
  if (typeof name !== 'string' || name.trim() === '') {
    throw new FdbError('BAD_NAME', 'A factorisation needs a name that is not blank. Give one, such as "orders".');
  }
  if (name.length > LIMITS.nameLength) {
    throw new FdbError(
      'BAD_NAME',
      `The name has ${name.length} characters, past the limit of ${LIMITS.nameLength}. Choose a shorter one.`,
    );
  }
  const unprintable = /[\p{Cc}\p{Cs}]/u.exec(name);
  if (unprintable !== null) {
    throw new FdbError(
      'BAD_NAME',
      `The name has a control character or a broken character at position ${unprintable.index + 1}. Choose one without.`,
    );
  }
}

/** Refuses a bad name, and one that is taken unless it is to be replaced. */
export function checkFree(name: string, replace: boolean, entries: readonly Named[]): void {
  checkName(name);
  const taken = replace ? undefined : entries.find((entry) => nameKey(entry.name) === nameKey(name));
  if (taken === undefined) return;
  const spelling = taken.name === name ? '' : `, which is one name with "${name}" since names ignore case`;
  throw new FdbError(
    'NAME_TAKEN',
    `The store already has "${taken.name}"${spelling}. Choose another name, or use --replace.`,
  );
}

export function unknownName(name: string, entries: readonly Named[]): never {
  const hint = suggestion(
    name,
    entries.map((entry) => entry.name),
  );
  throw new FdbError('UNKNOWN_TABLE', `The store has no table "${name}".${hint || ' "fdb list" shows what it holds.'}`);
}

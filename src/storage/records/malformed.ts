/** Stored bytes that break the format. Whoever knows where they came from turns this into an FdbError. */
export class Malformed extends Error {}

/** The version of the format that is written, and the newest that is read. docs/storage.md defines it. */
export const FORMAT_VERSION = 1;

export function demand(holds: boolean, otherwise: string): asserts holds {
  if (!holds) throw new Malformed(otherwise);
}

/** An integer from 0 to `greatest`. */
export function asCount(value: unknown, greatest: number, what: string): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= greatest) return value;
  throw new Malformed(`${what} is out of range`);
}

export function asList(value: unknown, what: string, length?: number): readonly unknown[] {
  if (Array.isArray(value) && (length === undefined || value.length === length)) return value;
  throw new Malformed(`${what} is not a list of the right length`);
}

export function asMap(value: unknown, what: string): Readonly<Record<string, unknown>> {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
  throw new Malformed(`${what} is not a map`);
}

export function asBytes(value: unknown, what: string): Uint8Array {
  if (value instanceof Uint8Array) return value;
  throw new Malformed(`${what} is not binary`);
}

export function asText(value: unknown, what: string): string {
  if (typeof value === 'string') return value;
  throw new Malformed(`${what} is not text`);
}

export function asOneOf<T extends string>(value: unknown, choices: readonly T[], what: string): T {
  if (choices.includes(value as T)) return value as T;
  throw new Malformed(`${what} is unknown`);
}

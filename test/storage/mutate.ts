/** Seeded damage to bytes, and to the documents that they decode to. */

/** Bytes that differ from `bytes`, which must not be empty. */
export function corrupt(rng, bytes) {
  // Most of what steers LevelDB is at the end of a file.
  const at = rng() < 0.25 ? bytes.length - 1 - rng.below(Math.min(bytes.length, 100)) : rng.below(bytes.length);
  const noise = (length) => Buffer.from(Array.from({ length }, () => rng.below(256)));
  const splice = (length, put) => Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + length)]);
  const span = Math.min(1 + rng.below(64), bytes.length - at);
  const damaged = rng.pick([
    () => splice(1, Buffer.of(bytes[at] ^ (1 << rng.below(8)))),
    () => splice(1, Buffer.of(bytes[at] ^ (1 << rng.below(8)))),
    () => splice(1, noise(1)),
    () => splice(span, noise(span)),
    () => splice(span, Buffer.alloc(span, rng.pick([0, 255]))),
    () => splice(1, noise(0)),
    () => splice(0, noise(1)),
    () => bytes.subarray(0, at),
    () => Buffer.concat([bytes, noise(span)]),
  ])();
  return damaged.equals(bytes) ? corrupt(rng, bytes) : damaged;
}

const ODD_VALUES = [
  null,
  true,
  false,
  0,
  1,
  2,
  127,
  128,
  -1,
  0.5,
  2 ** 15,
  2 ** 24,
  2 ** 31 - 2,
  2 ** 31,
  2 ** 53,
  1e300,
  Number.NaN,
  '',
  'text',
  'bigints',
  'numbers',
  '\0',
  '-',
  [],
  [[]],
  {},
  Buffer.alloc(0),
  Buffer.alloc(9),
];

/** A copy of a document with one part changed, which is still a document and so gets past the MessagePack decoder. */
export function alter(rng, value) {
  if (rng() < 0.08) return rng.pick(ODD_VALUES);
  if (typeof value === 'number')
    return rng.pick([value + 1, value - 1, 2 * value, rng.below(10), rng.pick(ODD_VALUES)]);
  if (typeof value === 'boolean') return !value;
  if (value instanceof Uint8Array && value.length > 0) return corrupt(rng, Buffer.from(value));
  if (typeof value !== 'object' || value === null || Object.keys(value).length === 0) return rng.pick(ODD_VALUES);
  const key = rng.pick(Object.keys(value));
  if (!Array.isArray(value)) return { ...value, [key]: alter(rng, value[key]) };
  if (rng() < 0.08) return value.toSpliced(Number(key), rng.below(2), ...value.slice(0, rng.below(2)));
  return value.with(Number(key), alter(rng, value[key]));
}

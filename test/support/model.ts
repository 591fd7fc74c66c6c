/** The plain model that factorisations are compared with: arrays of rows. */
import { countRows } from '../../src/factorisation/count.js';
import { openCursor } from '../../src/factorisation/cursor.js';
import { unionsAt } from '../../src/factorisation/factorisation.js';
import { attributesOf } from '../../src/ftree/ftree.js';
import { valueAt } from '../../src/values/dictionary.js';
import { encodeValues } from '../../src/values/encode.js';

/** A seeded generator: `next()` is in [0, 1), with `below(n)`, `pick(items)` and `shuffle(items)` beside it. */
export function random(seed) {
  let state = seed >>> 0;
  const next = () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (bound) => Math.floor(next() * bound);
  const pick = (items) => items[below(items.length)];
  const shuffle = (items) =>
    items
      .map((item) => [next(), item])
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  return Object.assign(next, { next, below, pick, shuffle });
}

function typeOf(values) {
  if (values.some((value) => typeof value === 'string')) return 'text';
  if (values.some((value) => typeof value === 'boolean')) return 'boolean';
  return values.some((value) => typeof value === 'number' && !Number.isInteger(value)) ? 'real' : 'integer';
}

/** A flat table from arrays of values. Types not given are taken from the values. */
export function tableOf(names, rows, types = []) {
  const columns = names.map((_, i) => {
    const values = rows.map((row) => row[i]);
    return encodeValues(types[i] ?? typeOf(values), values);
  });
  return { names, columns, rows: rows.length };
}

/** The rows that a cursor gives, in its order, duplicates included. */
export function readRows(rows) {
  const cursor = openCursor(rows);
  const read = [];
  while (cursor.next() >= 0) {
    const row = Array.from(cursor.codes, (code, i) => valueAt(cursor.dictionaries[i], code));
    for (let repeat = 0; repeat < cursor.repeats; repeat++) read.push(row);
  }
  return read;
}

/** All of a factorisation as `Rows`. */
export function wholeOf(factorisation, attributes = attributesOf(factorisation.ftree)) {
  const columns = attributes.map((name) => ({ name, attribute: name, type: unionsAt(factorisation, name).type }));
  return { factorisation, columns, order: [], offset: 0n, count: countRows(factorisation) };
}

/** The rows of a factorisation, duplicates included, in the order that `sorted` gives. */
export function rowsOf(factorisation, attributes) {
  return sorted(readRows(wholeOf(factorisation, attributes)));
}

/** Rows in one fixed order, so that two bags of them can be compared. */
export function sorted(rows) {
  return rows
    .map((row) => [row.map((value) => `${typeof value}:${value}`).join('\n'), row])
    .sort((a, b) => (a[0] < b[0] ? -1 : Number(a[0] > b[0])))
    .map(([, row]) => row);
}

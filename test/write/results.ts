import { Writable } from 'node:stream';
import { writeResult } from '../../formats/write/write-result.js';
import { factoriseTable } from '../../src/compiler/from-table.js';
import { Result } from '../../src/execution/result.js';
import { product } from '../../src/operators/product.js';
import { tableOf, wholeOf } from '../support/model.js';

export function resultOf(names, rows, types = []) {
  return new Result(wholeOf(factoriseTable(tableOf(names, rows, types), { order: names }), names), null);
}

/** Every combination of the columns' values, held as a product: `productOf({ a: [1, 2], b: ['x'] })`. */
export function productOf(columns) {
  const factors = Object.entries(columns).map(([name, values]) =>
    factoriseTable(
      tableOf(
        [name],
        values.map((value) => [value]),
      ),
    ),
  );
  const whole = factors.reduce((left, right) => product(left, right));
  return new Result(wholeOf(whole, Object.keys(columns)), null);
}

export const upTo = (length) => Array.from({ length }, (_, i) => i);

/** A stream that keeps every chunk that it is given, without copying it. */
export function collector(properties = {}) {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      done();
    },
  });
  return Object.assign(stream, properties, { bytes: () => Buffer.concat(chunks) });
}

export async function bytesOf(result, options = {}, properties = {}) {
  const stream = collector(properties);
  await writeResult(result, stream, options);
  return stream.bytes();
}

export async function textOf(result, options = {}, properties = {}) {
  return (await bytesOf(result, options, properties)).toString();
}

/** From the state of an aggregate call to its value in each group. */
import { asBigints, asDoubles, encodeWeights, isDoubles, type Weights } from '../../factorisation/weights.js';
import type { AggregateCall } from '../../sql/query.js';
import type { EncodedColumn } from '../../values/dictionary.js';
import { encodeNumbers } from '../../values/encode.js';
import type { State } from './summary.js';

/** Numbers that sort as a column's values do. */
export interface Sortable {
  readonly numbers: Weights | Int32Array;
  isNull(row: number): boolean;
}

export function sortableCodes({ dictionary, codes }: EncodedColumn): Sortable {
  return { numbers: codes, isNull: (row) => codes[row] === dictionary.size };
}

export function sortableResult(
  call: AggregateCall,
  state: State,
): Sortable & { readonly numbers: Weights | Int32Array } {
  if (state.kind === 'extreme') return sortableCodes(state.column);
  const { seen, total } = state;
  if (total === null) return { numbers: seen, isNull: () => false };
  return { numbers: call.name === 'avg' ? quotients(total, seen) : total, isNull: (row) => !seen[row] };
}

export function resultColumn(call: AggregateCall, state: State): EncodedColumn {
  if (state.kind === 'extreme') return state.column;
  const { numbers, isNull } = sortableResult(call, state);
  const nulls = new Uint8Array(numbers.length);
  for (let row = 0; row < nulls.length; row++) if (isNull(row)) nulls[row] = 1;
  const weights = numbers as Weights;
  return call.type === 'integer' ? encodeWeights(weights, nulls) : encodeNumbers(call.type, asDoubles(weights), nulls);
}

function quotients(totals: Weights, counts: Weights): Float64Array {
  if (isDoubles(totals)) return totals.map((total, row) => total / Number(counts[row]));
  // The whole part first, so that sums and counts past the range of a double still give their quotient.
  const divisors = asBigints(counts);
  return Float64Array.from(totals, (total, row) => {
    const count = divisors[row];
    return count === 0n ? 0 : Number(total / count) + Number(((total % count) << 200n) / count) / 2 ** 200;
  });
}

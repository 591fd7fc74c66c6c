/** Partial results of an aggregation, and how those of several passes add up. */

import { ascending, gather } from '../../factorisation/indexes.js';
import { numberTuples } from '../../factorisation/numbering.js';
import { doubles, integers } from '../../factorisation/scratch.js';
import {
  asDoubles,
  gatherWeights,
  isDoubles,
  joinWeights,
  type Semiring,
  sumInto,
  times,
  type Weights,
} from '../../factorisation/weights.js';
import type { AggregateCall } from '../../sql/query.js';
import type { Dictionary, EncodedColumn } from '../../values/dictionary.js';
import { concatenateColumns } from '../../values/translate.js';

/** One aggregate for each group. */
export type State =
  /** `seen` counts the rows whose argument is not NULL. A count has no total. */
  | { readonly kind: 'sum'; readonly seen: Weights; readonly total: Weights | null }
  | { readonly kind: 'extreme'; readonly column: EncodedColumn };

export interface Summary {
  readonly rows: number;
  readonly keys: readonly EncodedColumn[];
  /** A group whose count is 0 does not exist. */
  readonly counts: Weights;
  /** A call that is missing has seen no row. */
  readonly states: ReadonlyMap<AggregateCall, State>;
}

export function semiringOf({ argument }: AggregateCall): Semiring {
  return argument?.type === 'real' ? 'real' : 'integer';
}

export function negate(semiring: Semiring, weights: Weights): Weights {
  return times(semiring, weights, Float64Array.of(-1), integers(weights.length));
}

/** The same groups, to be taken away. It must have only sums and counts. */
export function negated(summary: Summary): Summary {
  const states = new Map<AggregateCall, State>();
  for (const [call, state] of summary.states) {
    if (state.kind !== 'sum') throw new Error('internal error: a minimum cannot be taken away');
    states.set(call, {
      kind: 'sum',
      seen: negate('integer', state.seen),
      total: state.total && negate(semiringOf(call), state.total),
    });
  }
  return { ...summary, counts: negate('integer', summary.counts), states };
}

/** Weights under which the least is the minimum or the maximum of these codes, and NULL is infinite. */
export function ranksOf(call: AggregateCall, { size }: Dictionary, codes: Int32Array): Float64Array {
  const sign = call.name === 'max' ? -1 : 1;
  const ranks = doubles(codes.length);
  for (let i = 0; i < codes.length; i++) ranks[i] = codes[i] === size ? Number.POSITIVE_INFINITY : sign * codes[i];
  return ranks;
}

export function columnOfRanks(dictionary: Dictionary, weights: Weights): EncodedColumn {
  const ranks = asDoubles(weights);
  const codes = integers(ranks.length);
  for (let i = 0; i < codes.length; i++) codes[i] = Math.min(Math.abs(ranks[i]), dictionary.size);
  return { dictionary, codes };
}

export function combine(a: Summary, b: Summary): Summary {
  const stacked = a.keys.map((key, i) => concatenateColumns(key, b.keys[i]));
  const { numbers, firsts } = numberTuples(
    stacked.map(({ dictionary, codes }) => ({ items: codes, bound: dictionary.size + 1 })),
    a.rows + b.rows,
  );
  const rows = firsts.length;
  const states = new Map<AggregateCall, State>();
  for (const call of new Set([...a.states.keys(), ...b.states.keys()])) {
    const [first, second] = [a.states.get(call), b.states.get(call)];
    const state = first && second ? stack(first, second) : ((first ?? second) as State);
    const at = numbers.subarray(first ? 0 : a.rows, second ? numbers.length : a.rows);
    if (state.kind === 'sum') {
      const total = state.total && sumInto(semiringOf(call), state.total, at, rows);
      states.set(call, { kind: 'sum', seen: sumInto('integer', state.seen, at, rows), total });
    } else {
      const { dictionary, codes } = state.column;
      const ranks = sumInto('least', ranksOf(call, dictionary, codes), at, rows);
      states.set(call, { kind: 'extreme', column: columnOfRanks(dictionary, ranks) });
    }
  }
  const keys = stacked.map(({ dictionary, codes }) => ({ dictionary, codes: gather(codes, firsts) }));
  return { rows, keys, counts: sumInto('integer', joinWeights(a.counts, b.counts), numbers, rows), states };
}

function stack(a: State, b: State): State {
  if (a.kind === 'extreme' && b.kind === 'extreme')
    return { kind: 'extreme', column: concatenateColumns(a.column, b.column) };
  if (a.kind !== 'sum' || b.kind !== 'sum') throw new Error('internal error: one call has two kinds of state');
  return { kind: 'sum', seen: joinWeights(a.seen, b.seen), total: a.total && b.total && joinWeights(a.total, b.total) };
}

/** The groups that have rows. */
export function existing({ rows, counts }: Summary): Int32Array {
  if (isDoubles(counts) && !counts.includes(0)) return ascending(rows);
  const kept = integers(rows);
  let filled = 0;
  for (let row = 0; row < rows; row++) if (counts[row] > 0) kept[filled++] = row;
  return filled === rows ? ascending(rows) : kept.subarray(0, filled);
}

export function stateAt(state: State, rows: Int32Array): State {
  if (state.kind === 'sum')
    return {
      kind: 'sum',
      seen: gatherWeights(state.seen, rows),
      total: state.total && gatherWeights(state.total, rows),
    };
  return { kind: 'extreme', column: { dictionary: state.column.dictionary, codes: gather(state.column.codes, rows) } };
}

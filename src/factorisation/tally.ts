import type { Dictionary, EncodedColumn } from '../values/dictionary.js';
import type { Unions } from './factorisation.js';
import { encodeWeights, type Semiring, units, type Weights, weightsOf } from './weights.js';

/** One aggregate on its way through a projection: a sum over rows of the product of their weights. */
export interface Channel {
  readonly semiring: Semiring;
}

const NO_CHANNELS: ReadonlyMap<Channel, Weights> = new Map();

/**
 * The unions of a hidden node while a query runs: for each, a count and the partial results of aggregates.
 * In a channel that it lacks, its weight is its count, or nothing where the semiring is `least`.
 * It is encoded as an ordinary integer leaf only if someone asks for its values.
 */
export class Tally implements Unions {
  readonly type = 'integer';
  readonly offsets = null;
  readonly entryCount: number;
  #encoded: EncodedColumn | null = null;

  constructor(
    readonly unionCount: number,
    /** Null if every count is 1. */
    readonly counts: Weights | null,
    readonly channels: ReadonlyMap<Channel, Weights> = NO_CHANNELS,
  ) {
    this.entryCount = unionCount;
  }

  get dictionary(): Dictionary {
    return this.#encode().dictionary;
  }

  get values(): Int32Array {
    return this.#encode().codes;
  }

  #encode(): EncodedColumn {
    this.#encoded ??= encodeWeights(this.counts ?? units('integer', this.unionCount));
    return this.#encoded;
  }
}

const decoded = new WeakMap<Unions, Tally>();

/** The unions of any hidden node, stored or not, as a tally. */
export function tallyOf(unions: Unions): Tally {
  if (unions instanceof Tally) return unions;
  let tally = decoded.get(unions);
  if (tally === undefined) {
    tally = new Tally(unions.unionCount, weightsOf(unions.dictionary, unions.values));
    decoded.set(unions, tally);
  }
  return tally;
}

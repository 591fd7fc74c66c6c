/** The seeded data and queries of Experiments 3 and 4 (section 5, "Experimental Design"). */
import { type Equality, pathTree } from '../../src/ftree/ftree.js';
import { productTree } from '../../src/ftree/select.js';
import { type Random, seeded } from '../measure/random.js';
import { randomEqualities } from './experiment-1-queries.js';

export type Distribution = 'uniform' | 'Zipf';

export interface Relation {
  readonly name: string;
  readonly attributes: readonly string[];
  /** One for each attribute. */
  readonly columns: readonly Float64Array[];
}

export interface Database {
  readonly name: string;
  readonly distribution: Distribution;
  /** Rows in each of three ternary relations. Null for the four relations of the combinatorial data. */
  readonly size: number | null;
}

/** The numbers of equalities in Experiment 3's queries, and in Experiment 4's on top of them. */
export const K = [1, 2, 3, 4] as const;
export const L = [1, 2, 3] as const;

export function databases(quick: boolean): Database[] {
  return (['uniform', 'Zipf'] as const).flatMap((distribution) =>
    (quick ? [100, 300] : [1000, 10_000, 100_000, null]).map((size) => ({
      name: `${distribution}-${size ?? 'combinatorial'}`,
      distribution,
      size,
    })),
  );
}

/** Draws from 1 to `greatest`. Zipf has exponent 1: a value's weight is its reciprocal. */
function sampler(random: Random, distribution: Distribution, greatest: number): () => number {
  let total = 0;
  const cumulative = Float64Array.from({ length: greatest }, (_, i) => {
    total += distribution === 'Zipf' ? 1 / (i + 1) : 1;
    return total;
  });
  return () => {
    const drawn = random() * total;
    return 1 + cumulative.findIndex((bound) => drawn < bound);
  };
}

/** Every value is drawn on its own, so a row may repeat. */
export function relationsOf({ name, distribution, size }: Database): Relation[] {
  const draw = sampler(seeded(name), distribution, size === null ? 20 : 100);
  return (size === null ? [2, 2, 3, 3] : [3, 3, 3]).map((arity, i) => {
    const attributes = Array.from({ length: arity }, (_, column) => `${'rstu'[i]}${column + 1}`);
    const columns = attributes.map(() => Float64Array.from({ length: size ?? 8 ** arity }, draw));
    return { name: 'rstu'[i], attributes, columns };
  });
}

/**
 * The random query of this number with `k` equalities, followed by `l` more for Experiment 4.
 * It is the same under both distributions, so that they can be compared.
 */
export function equalitiesOf(
  database: Database,
  relations: readonly Relation[],
  { k, l = 0, query = 0 }: { k: number; l?: number; query?: number },
): Equality[] {
  const random = seeded(`${database.size} rows, K = ${k}, query ${query}`);
  const schema = productTree(...relations.map(({ attributes }) => pathTree(attributes)));
  return randomEqualities(schema, k + l, random);
}

export function conditionOf(equalities: readonly Equality[]): string {
  return equalities.map(([a, b]) => `${a} = ${b}`).join(' AND ');
}

export function joinOf(relations: readonly Relation[], equalities: readonly Equality[]): string {
  return `SELECT * FROM ${relations.map(({ name }) => name).join(', ')} WHERE ${conditionOf(equalities)}`;
}

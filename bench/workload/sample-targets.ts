/** Targets that the project has set for particular joins and queries of the sample workload, by name. */

/** The most bytes that a join may take on disk. */
export const SIZE_LIMITS: ReadonlyMap<string, number> = new Map([
  ['annotations', 3e6],
  ['literature', 15e6],
]);

/** A key to look up, besides those that the section chooses: in `literature`, the gene BRCA1. */
export const POINT_KEYS: ReadonlyMap<string, string> = new Map([['literature', '672']]);

export function mustNotStream(dataSet: string, query: string): boolean {
  return dataSet === 'genome' || (dataSet === 'flights' && query.startsWith('long-'));
}

/** Queries that the usual f-tree of their join does not suit, so that `--workload` should speed them up. */
export const TUNED_QUERIES: readonly string[] = ['group-branches'];

/** Row counts for each entry and union, in one pass up. They give `count(*)`, OFFSET, samples and equal parts. */

import { type FNode, isHiddenNode } from '../ftree/ftree.js';
import { type Branch, type Branches, branchOf, type Factorisation, type Unions } from './factorisation.js';
import { linksOf } from './indexes.js';
import { doubles, isScratch, withoutScratch } from './scratch.js';
import { tallyOf } from './tally.js';
import {
  gatherWeights,
  isDoubles,
  limitOf,
  multiplyInto,
  type Semiring,
  sumUnions,
  times,
  type Weights,
} from './weights.js';

/** The rows under each entry and each union of a node, duplicates included. Null where all are 1. */
export interface RowCounts {
  readonly perEntry: Weights | null;
  readonly perUnion: Weights | null;
}

/** A child of some node, and a weight for each of its unions. */
export interface Factor {
  readonly branch: Branch;
  readonly weights: Weights;
}

/** For each entry of their parent, the product of these factors. Null if there are none. */
export function productOf(semiring: Semiring, factors: readonly Factor[]): Weights | null {
  if (factors.length > 1 && semiring !== 'least' && factors.every(({ weights }) => isDoubles(weights))) {
    const product = productOfDoubles(factors, limitOf(semiring));
    if (product !== null) return product;
  }
  let product: Weights | null = null;
  for (const { branch, weights } of factors) {
    product =
      product === null ? gatherWeights(weights, branch.links) : times(semiring, product, weights, linksOf(branch));
  }
  return product;
}

/** In one array, since touching fresh memory costs more than the arithmetic. Null if a product passes `limit`. */
function productOfDoubles([first, ...rest]: readonly Factor[], limit: number): Float64Array | null {
  const product = gatherWeights(first.weights, linksOf(first.branch)) as Float64Array;
  const fits = ({ branch, weights }: Factor) =>
    multiplyInto(product, product, weights as Float64Array, linksOf(branch), limit);
  return rest.every(fits) ? product : null;
}

/** The counts of a subtree last as long as its arrays do, so an operator recounts only what it rewrote. */
const counted = new WeakMap<Unions, RowCounts & { readonly factors: readonly Factor[] }>();

export function rowCounts(input: Branches, node: FNode): RowCounts {
  const { unions } = branchOf(input, node);
  if (isHiddenNode(node)) {
    const { counts } = tallyOf(unions);
    return { perEntry: counts, perUnion: counts };
  }
  const factors: Factor[] = [];
  for (const child of node.children) {
    const weights = rowCounts(input, child).perUnion;
    if (weights !== null) factors.push({ branch: branchOf(input, child), weights });
  }
  const known = counted.get(unions);
  if (known !== undefined && sameFactors(known.factors, factors)) return known;
  const count = () => {
    const perEntry = productOf('integer', factors);
    const perUnion = perEntry === null ? lengthsOf(unions) : sumUnions('integer', perEntry, unions.offsets);
    return { perEntry, perUnion, factors };
  };
  // Counts that are made from scratch arrays can be found again only through those, and so only by this query.
  const passing =
    factors.some(({ branch, weights }) => isScratch(weights) || isScratch(branch.links)) || isScratch(unions.offsets);
  const counts = passing ? count() : withoutScratch(count);
  if (known === undefined || factors.length >= known.factors.length) counted.set(unions, counts);
  return counts;
}

function sameFactors(a: readonly Factor[], b: readonly Factor[]): boolean {
  return (
    a.length === b.length && a.every(({ branch, weights }, i) => branch === b[i].branch && weights === b[i].weights)
  );
}

function lengthsOf(unions: Unions): Float64Array | null {
  const offsets = unions.unionCount === unions.entryCount ? null : unions.offsets;
  if (offsets === null) return null;
  const lengths = doubles(offsets.length - 1);
  for (let union = 0; union < lengths.length; union++) lengths[union] = offsets[union + 1] - offsets[union];
  return lengths;
}

/** The exact number of rows, duplicates included. */
export function countRows(input: Factorisation): bigint {
  if (input.empty) return 0n;
  let rows = 1n;
  for (const root of input.ftree.roots) {
    const { perUnion } = rowCounts(input, root);
    if (perUnion !== null) rows *= BigInt(perUnion[linksOf(branchOf(input, root))[0]]);
  }
  return rows;
}

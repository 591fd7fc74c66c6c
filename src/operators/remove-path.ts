import { Draft, linked, relinked } from '../factorisation/draft.js';
import { Branch, emptied, type Factorisation, unionsOf } from '../factorisation/factorisation.js';
import { ascending, linksOf, startsOf, totalLength } from '../factorisation/indexes.js';
import { integers } from '../factorisation/scratch.js';
import { type Channel, Tally } from '../factorisation/tally.js';
import { asDoubles, gatherWeights, units, type Weights } from '../factorisation/weights.js';
import { hangCounts } from '../ftree/attributes.js';
import { type FNode, hiddenAttribute, keyOf } from '../ftree/ftree.js';
import { applyProjectionStep, linkedThrough, type ProjectionStep, removedNodes } from '../ftree/project.js';
import {
  fullPattern,
  type Pattern,
  type Product,
  productPattern,
  productWeights,
  termsOf,
  witnesses,
} from './sparse-product.js';
import { channelsOf, isUnit, productTally, tallied, weightsIn } from './tallies.js';

/**
 * Removes a run of nodes above `kept`, whose own subtrees do not depend on them. The result is that of swapping
 * them below `kept` and removing them there, but the swapped form, which can be far larger, is never made.
 *
 *     a                  kept
 *     └─ b          =>   ├─ under
 *        └─ kept         └─ (count)
 *           └─ under
 */
export function removePath(
  input: Factorisation,
  step: Extract<ProjectionStep, { kind: 'path' }>,
  distinct: boolean,
): Factorisation {
  const ftree = applyProjectionStep(input.ftree, step);
  if (input.empty) return emptied(input, ftree);
  const { path, kept } = step;
  const removed = removedNodes(input.ftree, step);
  const gone = new Set(removed);
  const draft = new Draft(input);
  draft.tighten(kept);
  const top = draft.branch(path[0]);

  // Each row of `reached` is a union of the top node. Its columns are the unions, and at last the codes, under it.
  const width = top.unions.unionCount;
  let reached: Pattern = { starts: ascending(width + 1), columns: ascending(width), width };
  let tally = new Tally(width, null);
  const descend = (node: FNode, next: FNode | null): Product => {
    const { unions } = draft.branch(node);
    const child = next && draft.branch(next);
    const right = {
      starts: startsOf(unions),
      columns: child === null ? unions.values : linksOf(child),
      width: child === null ? unions.dictionary.size + 1 : child.unions.unionCount,
    };
    const counts = node.children.filter((other) => other !== next && gone.has(other));
    const own = productTally(
      counts.map((count) => tallied(draft.branch(count))),
      unions.entryCount,
    );
    const left = reached;
    if (node === path[0] && width > 1 && child !== null && hasShortUnions(child)) {
      // Each row is one union of this node, so its entries will do as the cells, even where two share a column.
      reached = right;
      tally = own;
    } else if (unions.offsets !== null || child?.links !== null || !isUnit(own)) {
      ({ pattern: reached, tally } = multiply(left, tally, right, own, { sorted: child === null, distinct }));
    }
    return { left, right, result: reached };
  };
  for (const [i, node] of path.entries()) descend(node, path[i + 1] ?? kept);
  const last = descend(kept, null);

  const below = kept.children.filter((child) => !gone.has(child));
  const entries = below.length > 0 ? witnesses(last) : null;
  for (const child of below) draft.set(child, relinked(draft.branch(child), entries as Int32Array));
  const { dictionary } = draft.branch(kept).unions;
  draft.set(kept, new Branch(unionsOf(dictionary, reached.columns, reached.starts), top.links, true));
  for (const node of removed) draft.branches.delete(keyOf(node));
  if (distinct || isUnit(tally)) return draft.finish(ftree);
  const attribute = hiddenAttribute();
  draft.branches.set(attribute, new Branch(tally, null, true));
  return draft.finish(
    hangCounts(ftree, [{ attribute, parent: keyOf(kept), set: linkedThrough(input.ftree, removed) }]),
  );
}

/** Walking these again for each link costs less than finding the links that repeat. */
function hasShortUnions(branch: Branch): boolean {
  const links = linksOf(branch);
  return totalLength(branch.unions.offsets, links) <= 8 * links.length;
}

/** The product of two matrices, with a tally for their cells. With `distinct`, only its pattern means anything. */
function multiply(
  left: Pattern,
  a: Tally,
  right: Pattern,
  b: Tally,
  { sorted, distinct }: { sorted: boolean; distinct: boolean },
): { pattern: Pattern; tally: Tally } {
  const rows = left.starts.length - 1;
  const dense = !distinct && rows * right.width <= Math.min(termsOf(left, right), 2 ** 20);
  const result = dense ? { ...fullPattern(rows, right.width), collides: true } : productPattern(left, right, sorted);
  if (distinct) return { pattern: result, tally: a };
  const weigh = (channel: Channel | null): Weights => {
    const semiring = channel?.semiring ?? 'integer';
    const weights = weightsIn(a, channel) ?? units(semiring, left.columns.length);
    return productWeights(semiring, { left, right, result }, weights, weightsIn(b, channel));
  };
  const channels = new Map([...channelsOf([a, b])].map((channel) => [channel, weigh(channel)]));
  const counts = result.collides || a.counts !== null || b.counts !== null ? weigh(null) : null;
  if (!dense) return { pattern: result, tally: new Tally(result.columns.length, counts, channels) };

  // Counts are positive, so a cell that some term reached is one whose count is not 0.
  const reached = integers(result.columns.length);
  const totals = asDoubles(counts as Weights);
  for (let cell = 0; cell < reached.length; cell++) reached[cell] = totals[cell] > 0 ? result.columns[cell] : -1;
  const { offsets, entries, links } = linked(result.starts, reached);
  for (const [channel, weights] of channels) channels.set(channel, gatherWeights(weights, entries));
  return {
    pattern: { starts: offsets, columns: links, width: right.width },
    tally: new Tally(entries.length, gatherWeights(counts as Weights, entries), channels),
  };
}

import { Draft, relinked } from '../factorisation/draft.js';
import { Branch, emptied, type Factorisation, unionsOf } from '../factorisation/factorisation.js';
import { ascending, linksOf, startsOf } from '../factorisation/indexes.js';
import { type Channel, Tally } from '../factorisation/tally.js';
import { units, type Weights } from '../factorisation/weights.js';
import { hangCounts } from '../ftree/attributes.js';
import { type FNode, hiddenAttribute, keyOf } from '../ftree/ftree.js';
import { applyProjectionStep, linkedThrough, type ProjectionStep, removedNodes } from '../ftree/project.js';
import {
  type Pattern,
  type Product,
  patternOfAll,
  productPattern,
  productWeights,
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
    const right =
      next === null
        ? { starts: startsOf(unions), columns: unions.values, width: unions.dictionary.size + 1 }
        : {
            starts: startsOf(unions),
            columns: linksOf(draft.branch(next)),
            width: draft.branch(next).unions.unionCount,
          };
    const sameCells = unions.offsets === null && next !== null && draft.branch(next).links === null;
    const oneRow = width === 1 && right.width < 16 * right.columns.length;
    const result = sameCells
      ? { ...reached, collides: false }
      : oneRow
        ? patternOfAll(right)
        : productPattern(reached, right, next === null);
    const product = { left: reached, right, result };
    const counts = node.children.filter((child) => child !== next && gone.has(child));
    const own = productTally(
      counts.map((count) => tallied(draft.branch(count))),
      unions.entryCount,
    );
    if (!distinct && !(sameCells && isUnit(own))) tally = multiply(product, result.collides, tally, own);
    reached = result;
    return product;
  };
  for (const [i, node] of path.entries()) descend(node, path[i + 1] ?? kept);
  const last = descend(kept, null);

  const below = kept.children.filter((child) => !gone.has(child));
  const entries = below.length > 0 ? witnesses(last) : null;
  for (const child of below) draft.set(child, relinked(draft.branch(child), entries as Int32Array));
  const { dictionary } = draft.branch(kept).unions;
  draft.set(kept, new Branch(unionsOf(dictionary, reached.columns, reached.starts), top.links, true));
  for (const node of removed) draft.branches.delete(keyOf(node));
  if (isUnit(tally)) return draft.finish(ftree);
  const attribute = hiddenAttribute();
  draft.branches.set(attribute, new Branch(tally, null, true));
  return draft.finish(
    hangCounts(ftree, [{ attribute, parent: keyOf(kept), set: linkedThrough(input.ftree, removed) }]),
  );
}

function multiply(product: Product, collides: boolean, left: Tally, right: Tally): Tally {
  const weigh = (channel: Channel | null): Weights => {
    const semiring = channel?.semiring ?? 'integer';
    const weights = weightsIn(left, channel) ?? units(semiring, product.left.columns.length);
    return productWeights(semiring, product, weights, weightsIn(right, channel));
  };
  const channels = new Map([...channelsOf([left, right])].map((channel) => [channel, weigh(channel)]));
  const counted = collides || left.counts !== null || right.counts !== null;
  return new Tally(product.result.columns.length, counted ? weigh(null) : null, channels);
}

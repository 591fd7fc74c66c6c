/** Estimates how many different tuples one input has over some of its nodes. */
import type { NodeStatistics, SourceStatistics } from './statistics.js';

/** `chosen` holds positions in ascending order. */
export function projectionSize({ nodes, selections }: SourceStatistics, chosen: readonly number[]): number {
  let size = sizeBeforeSelections(nodes, chosen);
  if (selections.length === 0) return size;
  let keptByAll = 1;
  const elsewhere: number[] = [];
  for (const [node, kept] of selections) {
    keptByAll *= kept;
    if (chosen.includes(node)) size *= kept;
    else elsewhere.push(node);
  }
  if (elsewhere.length > 0) {
    // A tuple survives a selection on another node only if it goes with a value that was kept.
    const widened = [...chosen, ...elsewhere].sort((a, b) => a - b);
    size = Math.min(size, sizeBeforeSelections(nodes, widened) * keptByAll);
  }
  return Math.max(size, 1);
}

/**
 * Takes the nodes one by one. Each multiplies the size by its number of values unless a functional dependency
 * decides it, and the size never passes the number of tuples over the part of the f-tree that connects them.
 */
function sizeBeforeSelections(nodes: readonly NodeStatistics[], chosen: readonly number[]): number {
  if (chosen.length === 1) return nodes[chosen[0]].distinct;
  const top = commonAncestor(nodes, chosen[0], chosen[chosen.length - 1]);
  let connected = top < 0 ? 1 : nodes[top].tuples;
  // While only subtrees that depend on `top` alone are met, its key drops out, which scales the count by this.
  let withoutKey = top === chosen[0] ? nodes[top].distinct / nodes[top].tuples : Number.NaN;
  let widestSpread = 1;
  let previous = top;
  let size = 1;
  for (const position of chosen) {
    for (let at = position; at > previous; at = nodes[at].parent) {
      const { parent, fan, spread, keySize, tuples } = nodes[at];
      connected *= fan;
      if (parent === top && top >= 0) withoutKey *= keySize > 1 ? Number.NaN : tuples / nodes[top].distinct / fan;
      // Large unions tend to lie side by side.
      if (parent < previous) connected *= Math.min(spread, widestSpread);
      widestSpread = Math.max(widestSpread, spread);
    }
    previous = position;
    if (!isDecided(nodes, position, chosen)) size *= nodes[position].distinct;
    size = Math.min(size, withoutKey < 1 ? connected * withoutKey : connected);
  }
  return size;
}

function commonAncestor(nodes: readonly NodeStatistics[], first: number, last: number): number {
  let top = last;
  while (top > first) top = nodes[top].parent;
  return top;
}

function isDecided(nodes: readonly NodeStatistics[], position: number, chosen: readonly number[]): boolean {
  let by = nodes[position].determinant;
  for (let steps = 0; by >= 0 && steps < 4; steps++, by = nodes[by].determinant) if (chosen.includes(by)) return true;
  return false;
}

/** The fractional edge cover number (section 2). A node is given as the bit mask of the relations that cover it. */
import { createRequire } from 'node:module';

const MAX_CACHED = 20_000;
const solved = new Map<string, number>();
let yalps: typeof import('yalps') | undefined;

/** The least total weight of relations that gives each node a weight of 1. A mask of 0 needs no cover. */
export function edgeCover(nodes: readonly bigint[]): number {
  // A node with one relation forces that relation's weight to 1.
  let forced = 0n;
  let cover = 0;
  for (const mask of nodes) {
    if ((mask & (mask - 1n)) !== 0n || (mask & ~forced) === 0n) continue;
    forced |= mask;
    cover++;
  }
  const open = nodes.filter((mask) => mask !== 0n && (mask & forced) === 0n);
  if (open.length === 0) return cover;
  if (open.reduce((common, mask) => common & mask) !== 0n) return cover + 1;
  if (open.length === 2) return cover + 2;
  return Math.round((cover + cachedCover([...new Set(open)])) * 1e6) / 1e6;
}

function cachedCover(nodes: bigint[]): number {
  const key = nodes.sort((a, b) => (a < b ? -1 : 1)).join();
  let cover = solved.get(key);
  if (cover === undefined) {
    const simpler = withoutSpareRelations(nodes);
    cover = simpler.some((mask, i) => mask !== nodes[i]) ? edgeCover(simpler) : solveCover(nodes);
    if (solved.size === MAX_CACHED) solved.clear();
    solved.set(key, cover);
  }
  return cover;
}

/** Drops each relation that covers only one node, if another covers that node too. Chains and trees unravel so. */
function withoutSpareRelations(nodes: readonly bigint[]): bigint[] {
  let once = 0n;
  let twice = 0n;
  for (const mask of nodes) {
    twice |= once & mask;
    once |= mask;
  }
  return nodes.map((mask) => mask & twice || mask & -mask);
}

function solveCover(nodes: readonly bigint[]): number {
  const variables = new Map<bigint, [number, number][]>();
  const OBJECTIVE = -1;
  for (const [node, mask] of nodes.entries()) {
    for (let rest = mask; rest !== 0n; rest &= rest - 1n) {
      const relation = rest & -rest;
      const coefficients = variables.get(relation) ?? [[OBJECTIVE, 1]];
      coefficients.push([node, 1]);
      variables.set(relation, coefficients);
    }
  }
  // Loading the solver takes longer than most queries, and few of them need it.
  yalps ??= createRequire(import.meta.url)('yalps') as typeof import('yalps');
  const constraints = nodes.map((_, node) => [node, { min: 1 }] as const);
  const { status, result } = yalps.solve(
    { direction: 'minimize', objective: OBJECTIVE, constraints, variables },
    { maxPivots: 8192 + 100 * nodes.length },
  );
  // Every node has a relation, so one relation for each is a cover even if the solver gives up.
  return status === 'optimal' ? result : Math.min(nodes.length, variables.size);
}

/** Measures a factorisation in two passes over its arrays: one up the f-tree and one down. */
import { branchOf, type Factorisation, type Unions } from '../factorisation/factorisation.js';
import { setMasks } from '../ftree/cost.js';
import { type FNode, visible } from '../ftree/ftree.js';
import type { NodeStatistics, Statistics } from './statistics.js';

/** A node while it is measured. */
interface Measured {
  readonly node: FNode;
  readonly parent: Measured | null;
  readonly position: number;
  readonly unions: Unions;
  readonly links: Int32Array | null;
  readonly sets: bigint;
  setsBelow: bigint;
  keySize: number;
  /** The largest child that depends on this node and all of its key. Following these traces one flat relation. */
  heir: Measured | null;
  /** For each union, the tuples of that relation from here down. */
  rows: Float32Array | null;
  determinant: number;
}

const collected = new WeakMap<Factorisation, Statistics>();

/** `input` should be minimised. */
export function collectStatistics(input: Factorisation): Statistics {
  const statistics = collected.get(input) ?? measureAll(input);
  collected.set(input, statistics);
  return statistics;
}

function measureAll(input: Factorisation): Statistics {
  const all = listNodes(input);
  const names = all.map(({ node }) => node.attributes);
  if (!input.empty) {
    for (const measured of all.toReversed()) countRowsBelow(measured);
    for (const measured of all) findDependency(measured);
  }
  const nodes: NodeStatistics[] = [];
  const path: { readonly measured: Measured; readonly weights: Float32Array }[] = [];
  for (const measured of all) {
    while (path.length > 0 && path[path.length - 1].measured !== measured.parent) path.pop();
    const above = path.at(-1)?.weights ?? Float32Array.of(1);
    const { weights, statistics } = measureNode(measured, input.empty ? new Float32Array(0) : above);
    // An only child is the last to need its parent's weights.
    if (measured.parent !== null && visible(measured.parent.node.children).length === 1) path.pop();
    path.push({ measured, weights });
    nodes.push(statistics);
  }
  return { sources: [{ nodes, names, selections: [] }], computed: [] };
}

function listNodes(input: Factorisation): Measured[] {
  const masks = setMasks(input.ftree.dependencies);
  const all: Measured[] = [];
  const visit = (node: FNode, parent: Measured | null): bigint => {
    const { unions, links } = branchOf(input, node);
    const sets = node.attributes.reduce((mask, attribute) => mask | (masks.get(attribute) ?? 0n), 0n);
    const start = { setsBelow: sets, keySize: 0, heir: null, rows: null, determinant: -1 };
    const measured: Measured = { node, parent, position: all.length, unions, links, sets, ...start };
    all.push(measured);
    for (const child of visible(node.children)) measured.setsBelow |= visit(child, measured);
    return measured.setsBelow;
  };
  for (const root of visible(input.ftree.roots)) visit(root, null);
  for (const measured of all) {
    const { parent, setsBelow } = measured;
    if (parent === null) continue;
    if (setsBelow === parent.setsBelow) measured.keySize = parent.keySize + 1;
    else for (let at: Measured | null = parent; at; at = at.parent) if (at.sets & setsBelow) measured.keySize++;
    const larger = measured.unions.entryCount > (parent.heir?.unions.entryCount ?? -1);
    if (measured.keySize > parent.keySize && larger) parent.heir = measured;
  }
  return all;
}

function countRowsBelow(measured: Measured): void {
  const { offsets, unionCount } = measured.unions;
  const below = measured.heir?.rows ?? null;
  const links = measured.heir?.links ?? null;
  const rows = new Float32Array(unionCount);
  for (let union = 0, entry = 0; union < unionCount; union++) {
    let total = 0;
    for (const end = offsets === null ? union + 1 : offsets[union + 1]; entry < end; entry++) {
      total += below === null ? 1 : below[links === null ? entry : links[entry]];
    }
    rows[union] = Math.min(total, MAX_COUNT);
  }
  measured.rows = rows;
}

/** Keeps every count and its square finite, so that JSON can hold them. */
const MAX_COUNT = 1e30;

/** Looks for a functional dependency between a node and its parent, in either direction. */
function findDependency(measured: Measured): void {
  const { parent, unions } = measured;
  if (parent === null) return;
  if (unions.offsets === null && determines(parent.unions, measured, true)) measured.determinant = parent.position;
  else if (parent.determinant < 0 && determines(parent.unions, measured, false)) parent.determinant = measured.position;
}

/** Stops at the first counter-example, which comes early when there is no dependency. */
function determines(parent: Unions, { unions, links }: Measured, downwards: boolean): boolean {
  const { values, offsets } = unions;
  const above = parent.values;
  const image = new Int32Array((downwards ? parent : unions).dictionary.size + 1).fill(-1);
  // A shared union can be met many times, so a long look is cut off.
  let steps = 2 * (above.length + values.length);
  for (let at = 0; at < above.length; at++) {
    const union = links === null ? at : links[at];
    const end = offsets === null ? union + 1 : offsets[union + 1];
    for (let entry = offsets === null ? union : offsets[union]; entry < end; entry++) {
      const from = downwards ? above[at] : values[entry];
      const to = downwards ? values[entry] : above[at];
      if ((image[from] >= 0 && image[from] !== to) || steps-- === 0) return false;
      image[from] = to;
    }
  }
  return true;
}

/** For each union, the tuples over the node's key that lead to it. `above` has the same for the parent's entries. */
function unionWeights({ parent, unions, links, keySize }: Measured, above: Float32Array): Float32Array {
  if (parent === null || keySize > parent.keySize) {
    if (links === null) return above;
    const weights = new Float32Array(unions.unionCount);
    for (let at = 0; at < above.length; at++) weights[links[at]] = Math.min(weights[links[at]] + above[at], MAX_COUNT);
    return weights;
  }
  const weights = new Float32Array(unions.unionCount);
  if (keySize !== 1) return weights.fill(1);
  const { values, dictionary } = parent.unions;
  const seen = new Uint8Array(dictionary.size + 1);
  for (let at = 0; at < above.length; at++) {
    if (seen[values[at]] === 0) weights[links === null ? at : links[at]]++;
    seen[values[at]] = 1;
  }
  return weights;
}

function unionSizes({ unions, links }: Measured, above: Float32Array): { fan: number; spread: number } {
  const { offsets } = unions;
  if (offsets === null) return { fan: 1, spread: 1 };
  let count = 0;
  let sum = 0;
  let squares = 0;
  for (let at = 0; at < above.length; at++) {
    const union = links === null ? at : links[at];
    const size = offsets[union + 1] - offsets[union];
    count += above[at];
    sum += above[at] * size;
    squares += above[at] * size * size;
  }
  return { fan: rounded(sum / count), spread: rounded((squares * count) / (sum * sum)) };
}

function measureNode(measured: Measured, above: Float32Array): { weights: Float32Array; statistics: NodeStatistics } {
  const { values, offsets, unionCount, dictionary } = measured.unions;
  const ofUnions = unionWeights(measured, above);
  const below = measured.heir?.rows ?? null;
  const links = measured.heir?.links ?? null;
  const weights = new Float32Array(values.length);
  const frequencies = new Float64Array(dictionary.size + 1);
  let tuples = 0;
  for (let union = 0, entry = 0; union < unionCount; union++) {
    const weight = ofUnions[union];
    for (const end = offsets === null ? union + 1 : offsets[union + 1]; entry < end; entry++) {
      weights[entry] = weight;
      tuples += weight;
      frequencies[values[entry]] += below === null ? weight : weight * below[links === null ? entry : links[entry]];
    }
  }
  measured.rows = null;
  const { keySize, determinant } = measured;
  const statistics = {
    parent: measured.parent?.position ?? -1,
    keySize,
    tuples: rounded(tuples),
    entries: Math.max(values.length, 1),
    determinant,
    ...unionSizes(measured, above),
    ...distribution(frequencies),
  };
  return { weights, statistics };
}

/** The last frequency is that of NULL, which is a value but joins with nothing. */
function distribution(frequencies: Float64Array): { distinct: number; skew: number } {
  const nullCode = frequencies.length - 1;
  let distinct = 0;
  let sum = 0;
  let squares = 0;
  for (let code = 0; code < nullCode; code++) {
    if (frequencies[code] > 0) distinct++;
    sum += frequencies[code];
    squares += frequencies[code] ** 2;
  }
  const skew = rounded((distinct * squares) / (sum * sum));
  return { distinct: Math.max(distinct + Math.sign(frequencies[nullCode]), 1), skew };
}

/** At least 1, also for the 0 / 0 of an empty node. */
function rounded(measure: number): number {
  return measure > 1 ? Math.round(Math.min(measure, MAX_COUNT) * 1e4) / 1e4 : 1;
}

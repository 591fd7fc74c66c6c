/**
 * What the optimiser knows of the data: a few numbers for each node of each input. All of it is immutable plain
 * data, which the catalogue keeps as JSON. It may name attributes that an f-tree has lost, and lack some that it has.
 */
import type { Attribute, AttributeSet } from '../ftree/ftree.js';

/** A node's key is the ancestors that its subtree depends on. */
export interface NodeStatistics {
  /** The position of its parent, or -1. */
  readonly parent: number;
  /** Nodes in its key. */
  readonly keySize: number;
  /** Different values. */
  readonly distinct: number;
  /** Different tuples over the key and the node. */
  readonly tuples: number;
  /** Values stored: fewer than `tuples` where subtrees happen to be equal. */
  readonly entries: number;
  /** The mean size of the union under a tuple of the parent. */
  readonly fan: number;
  /** How unequal those sizes are: their mean square over their squared mean. */
  readonly spread: number;
  /** The same for the frequencies of its values: how much a self-join on it exceeds that of uniform data. */
  readonly skew: number;
  /** The position of a node whose value decides this one's, or -1. */
  readonly determinant: number;
}

/** One input, as it was when it was measured. */
export interface SourceStatistics {
  /** Each before its children, and each subtree in one run. */
  readonly nodes: readonly NodeStatistics[];
  /** The attributes of each node. */
  readonly names: readonly AttributeSet[];
  /** Selections since: a node's position, and the share of its values that was kept. */
  readonly selections: readonly (readonly [number, number])[];
}

export interface Statistics {
  readonly sources: readonly SourceStatistics[];
  /** Computed attributes, each with those that it comes from. */
  readonly computed: readonly (readonly [Attribute, AttributeSet])[];
}

export const NO_STATISTICS: Statistics = { sources: [], computed: [] };

export function renameStatistics(statistics: Statistics, rename: (attribute: Attribute) => Attribute): Statistics {
  const renameAll = (set: AttributeSet): AttributeSet => set.map((attribute) => rename(attribute));
  return {
    sources: statistics.sources.map(({ nodes, names, selections }) => ({
      nodes,
      names: names.map(renameAll),
      selections,
    })),
    computed: statistics.computed.map(([attribute, from]) => [rename(attribute), renameAll(from)]),
  };
}

/** The statistics of a product. */
export function combineStatistics(...parts: readonly Statistics[]): Statistics {
  if (parts.length === 1) return parts[0];
  return { sources: parts.flatMap((part) => part.sources), computed: parts.flatMap((part) => part.computed) };
}

/** After a selection that keeps this share of the values of `attribute`, or just one of them. */
export function afterSelection(statistics: Statistics, attribute: Attribute, fraction: number | 'one'): Statistics {
  const sources = statistics.sources.map((source): SourceStatistics => {
    const node = source.names.findIndex((names) => names.includes(attribute));
    if (node < 0) return source;
    const before = source.selections.find(([selected]) => selected === node)?.[1] ?? 1;
    const one = 1 / source.nodes[node].distinct;
    const kept = fraction === 'one' || !(before * fraction > one) ? one : Math.min(before * fraction, before);
    return { ...source, selections: [...source.selections.filter(([selected]) => selected !== node), [node, kept]] };
  });
  return { sources, computed: statistics.computed };
}

/** With a column that is computed from others. */
export function withAttribute(statistics: Statistics, attribute: Attribute, from: AttributeSet): Statistics {
  return { sources: statistics.sources, computed: [...statistics.computed, [attribute, from]] };
}

/** For rows that were never measured. Each attribute is taken to be a key. */
export function guessStatistics(attributes: AttributeSet, rows: number): Statistics {
  const size = rows > 1 ? Math.min(rows, Number.MAX_SAFE_INTEGER) : 1;
  const nodes = attributes.map((_, i) => ({
    parent: i - 1,
    keySize: i,
    distinct: size,
    tuples: size,
    entries: size,
    fan: i === 0 ? size : 1,
    spread: 1,
    skew: 1,
    determinant: -1,
  }));
  return { sources: [{ nodes, names: attributes.map((attribute) => [attribute]), selections: [] }], computed: [] };
}

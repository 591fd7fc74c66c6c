/** Estimates how many different tuples a join has over some classes of equal attributes (section 4.1). */
import type { Attribute, AttributeSet } from '../ftree/ftree.js';
import { projectionSize } from './projection-size.js';
import { guessStatistics, type SourceStatistics, type Statistics } from './statistics.js';

/** Rows assumed for attributes that the statistics do not mention. */
const UNKNOWN_ROWS = 100;

/** A source, with room to gather its nodes during one estimate. */
interface Source {
  readonly statistics: SourceStatistics;
  readonly chosen: number[];
}

/** A node of a source. */
export interface Origin {
  readonly source: Source;
  readonly position: number;
  /** Its values after the selections. */
  readonly distinct: number;
}

/** Where the values of a class of attributes come from. */
export interface Lineage {
  /** Nodes that are equal to it. */
  readonly equal: readonly Origin[];
  /** Nodes that it is computed from. */
  readonly inputs: readonly Origin[];
}

export function joinLineages(a: Lineage, b: Lineage): Lineage {
  const inputs = a.inputs.length > 0 ? a.inputs : b.inputs;
  return { equal: [...a.equal, ...b.equal.filter((origin) => !a.equal.includes(origin))], inputs };
}

/** The lineage of each of these classes. */
export function lineagesOf(statistics: Statistics, classes: readonly AttributeSet[]): Lineage[] {
  const origins = new Map<Attribute, Origin>();
  const add = (measured: SourceStatistics): void => {
    const source: Source = { statistics: measured, chosen: [] };
    for (const [position, names] of measured.names.entries()) {
      const origin = { source, position, distinct: projectionSize(measured, [position]) };
      for (const name of names) origins.set(name, origin);
    }
  };
  statistics.sources.forEach(add);
  const computed = new Map<Attribute, readonly Origin[]>();
  for (const [attribute, from] of statistics.computed) {
    computed.set(attribute, [...new Set(from.flatMap((name) => computed.get(name) ?? origins.get(name) ?? []))]);
  }
  const unknown = classes.filter((names) => !names.some((name) => origins.has(name) || computed.has(name)));
  const guessed = unknown.map((names) => names[0]);
  if (guessed.length > 0) add(guessStatistics(guessed, UNKNOWN_ROWS).sources[0]);
  return classes.map((names) => {
    const equal: Origin[] = [];
    let inputs: readonly Origin[] = [];
    for (const name of names) {
      const origin = origins.get(name);
      if (computed.has(name)) inputs = computed.get(name) ?? inputs;
      else if (origin !== undefined && !equal.includes(origin)) equal.push(origin);
    }
    return { equal, inputs };
  });
}

/**
 * Multiplies the sizes of the sources' projections by the selectivity of each equality. The smaller set of values
 * is taken to lie within the larger, and frequent values to be frequent on both sides. Sources that are connected
 * only through other classes count as independent, as they do for the work of a join.
 */
export function cardinality(classes: readonly Lineage[]): number {
  const sources: Source[] = [];
  const choose = ({ source, position }: Origin): void => {
    if (source.chosen.length === 0) sources.push(source);
    if (!source.chosen.includes(position)) source.chosen.push(position);
  };
  for (const { equal, inputs } of classes) {
    for (const origin of equal) choose(origin);
    for (const origin of inputs) choose(origin);
  }
  let logarithm = 0;
  for (const source of sources) logarithm += Math.log(measureChosen(source));
  for (const lineage of classes) logarithm += logSelectivity(lineage);
  for (const source of sources) source.chosen.length = 0;
  return Math.exp(Math.min(Math.max(logarithm, 0), MAX_LOGARITHM));
}

const MAX_LOGARITHM = 200;

function measureChosen(source: Source): number {
  const { statistics, chosen } = source;
  if (chosen.length > 1) chosen.sort((a, b) => a - b);
  return projectionSize(statistics, chosen);
}

function logSelectivity({ equal, inputs }: Lineage): number {
  if (equal.length + Math.sign(inputs.length) < 2) return 0;
  let logarithm = 0;
  let fewest = Number.POSITIVE_INFINITY;
  let greatestSkew = 1;
  for (const { source, position, distinct } of equal) {
    const skew = source.chosen.length === 1 ? 1 : Math.min(source.statistics.nodes[position].skew, distinct);
    logarithm += Math.log(skew / distinct);
    fewest = Math.min(fewest, distinct);
    greatestSkew = Math.max(greatestSkew, skew);
  }
  // A computed value picks one value of the others. Skew on one side alone does not enlarge a join.
  return logarithm + Math.log((inputs.length > 0 ? 1 : fewest) / greatestSkew);
}

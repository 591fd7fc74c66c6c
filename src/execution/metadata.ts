/** What the catalogue remembers of a factorisation, beside its schema. It is part of the store's format. */
import { countRows } from '../factorisation/count.js';
import { branchOf, type Factorisation } from '../factorisation/factorisation.js';
import { singletonsByNode } from '../factorisation/sizes.js';
import { treeCost } from '../ftree/cost.js';
import { nodesOf, visible } from '../ftree/ftree.js';
import { collectStatistics } from '../optimiser/collect-statistics.js';
import type { Statistics } from '../optimiser/statistics.js';
import type { CatalogueEntry } from '../storage/store-directory.js';
import type { CompileOptions } from './options.js';

/** How a factorisation was made, so that `refresh` can make it again. */
export interface Recipe extends Pick<CompileOptions, 'ftree' | 'optimiser' | 'cost'> {
  /** Null for an imported table. */
  readonly sql: string | null;
  /** The text of the workload file. */
  readonly queries?: string;
  /** The tables that the query read, with the ids that they had then. */
  readonly sources: readonly { readonly name: string; readonly id: string }[];
}

export interface NodeSize {
  readonly storedValues: number;
  /** In decimal digits. */
  readonly singletons: string;
}

export interface Metadata {
  readonly recipe: Recipe;
  /** In decimal digits. */
  readonly rows: string;
  readonly cost: number;
  /** For each visible node, each before its children. */
  readonly sizes: readonly NodeSize[];
  readonly statistics: Statistics;
}

export function measure(factorisation: Factorisation, recipe: Recipe): Metadata {
  return {
    recipe,
    rows: String(countRows(factorisation)),
    cost: treeCost(factorisation.ftree),
    sizes: nodeSizes(factorisation),
    statistics: collectStatistics(factorisation),
  };
}

export function nodeSizes(factorisation: Factorisation): NodeSize[] {
  const singletons = factorisation.empty ? null : singletonsByNode(factorisation);
  return visible(nodesOf(factorisation.ftree)).map((node) => ({
    storedValues: branchOf(factorisation, node).unions.entryCount,
    singletons: String(singletons?.get(node) ?? 0),
  }));
}

export function metadataOf(entry: CatalogueEntry): Metadata {
  return entry.metadata as Metadata;
}

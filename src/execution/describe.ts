import { type FNode, type FTree, visible } from '../ftree/ftree.js';
import { formatFTree } from '../ftree/text.js';
import type { CatalogueEntry } from '../storage/store-directory.js';
import { nameKey } from '../values/names.js';
import { toInteger } from '../values/value.js';
import { metadataOf, type NodeSize } from './metadata.js';
import type { Description, NodeReport } from './reports.js';

/** From the catalogue alone. `entries` is all that the store holds now. */
export function describeEntry(entry: CatalogueEntry, entries: readonly CatalogueEntry[]): Description {
  const { recipe, rows, cost, sizes } = metadataOf(entry);
  // A source that this very result replaced has not changed since.
  const stale = recipe.sources.filter(
    (source) => nameKey(source.name) !== nameKey(entry.name) && !entries.some(({ id }) => id === source.id),
  );
  return {
    name: entry.name,
    sql: recipe.sql,
    columns: entry.columns.map(({ name, type }) => ({ name, type })),
    rows: BigInt(rows),
    ftree: formatFTree(entry.ftree),
    cost,
    singletons: toInteger(sizes.reduce((sum, size) => sum + BigInt(size.singletons), 0n)),
    storedValues: sizes.reduce((sum, size) => sum + size.storedValues, 0),
    bytes: entry.bytes,
    nodes: nodeReports(entry.ftree, sizes),
    staleSources: stale.map(({ name }) => name),
  };
}

export function nodeReports(tree: FTree, sizes: readonly NodeSize[]): NodeReport[] {
  let next = 0;
  const report = (node: FNode): NodeReport => {
    const { storedValues, singletons } = sizes[next++];
    const children = visible(node.children).map(report);
    return { attributes: [...node.attributes], storedValues, singletons: toInteger(BigInt(singletons)), children };
  };
  return visible(tree.roots).map(report);
}

import type { Expression } from '../../expressions/expression.js';
import { Branch, emptied, type Factorisation, unionsAt } from '../../factorisation/factorisation.js';
import { Tally } from '../../factorisation/tally.js';
import { EXACT } from '../../factorisation/weights.js';
import { EMPTY_TREE, hiddenAttribute, keyOf, leaf, nodeOf } from '../../ftree/ftree.js';
import { relabel } from '../../operators/rename.js';
import { codesWhere } from '../../operators/select.js';
import { NO_STATISTICS, renameStatistics } from '../../optimiser/statistics.js';
import type { Scan } from '../../sql/query.js';
import type { Relation, Run, Source } from './run.js';
import { restrictionOf } from './simple-conditions.js';

/** At least the rows of a stored table that meet the conditions, which are still to be applied. */
export function scan(run: Run, { table, columns }: Scan, conditions: readonly Expression[]): Relation {
  const source = run.sources.get(table) as Source;
  const attributes = new Map(columns.map(({ name, attribute }) => [name, attribute]));
  const rename = (name: string): string => attributes.get(name) ?? `#${name}`;
  const names = new Map(columns.map(({ name, attribute }) => [attribute, name]));
  const factorisation = relabel(loadFor(source, conditions, names), (name) => [rename(name)]);
  run.trace('load', () => table, factorisation);
  return { factorisation, statistics: renameStatistics(source.statistics, rename), imported: source.imported };
}

/** A table of which no column is needed: as many empty rows as the catalogue says that it has. */
export function scanCount(run: Run, { table }: Scan): Relation {
  const { rows, imported } = run.sources.get(table) as Source;
  const count = hiddenAttribute();
  const tally = new Tally(1, rows <= EXACT ? Float64Array.of(Number(rows)) : [rows]);
  const counted = {
    ftree: { ...EMPTY_TREE, roots: [leaf(count)], dependencies: [[count]] },
    branches: new Map([[count, new Branch(tally, null, true)]]),
    empty: false,
  };
  const factorisation = run.dry || rows === 0n ? emptied(counted, EMPTY_TREE) : counted;
  run.trace('load', () => `the row count of ${table}`, factorisation);
  return { factorisation, statistics: NO_STATISTICS, imported };
}

/** Where conditions restrict a root, only the records of that range are read. */
function loadFor(source: Source, conditions: readonly Expression[], names: ReadonlyMap<string, string>): Factorisation {
  const whole = source.load();
  const restrictions = whole.empty ? [] : conditions.flatMap((condition) => restrictionOf(condition) ?? []);
  for (const root of restrictions.length > 0 ? whole.ftree.roots : []) {
    const own = restrictions.filter(
      ({ attribute, operator }) => operator !== '<>' && nodeOf(whole.ftree, names.get(attribute) as string) === root,
    );
    if (own.length === 0) continue;
    const { dictionary } = unionsAt(whole, keyOf(root));
    const ranges = own.map(({ operator, value }) => codesWhere(dictionary, operator, value));
    const from = Math.max(...ranges.map((range) => range.from));
    const to = Math.min(...ranges.map((range) => range.to));
    return from < to ? source.loadRange(keyOf(root), from, to) : emptied(whole);
  }
  return whole;
}

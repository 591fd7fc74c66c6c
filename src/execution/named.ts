/** A result as a factorisation of its own, whose attributes are its columns' names. */
import { countRows } from '../factorisation/count.js';
import type { Factorisation, NamedFactorisation } from '../factorisation/factorisation.js';
import { minimise } from '../factorisation/minimise.js';
import type { OutputColumn, Rows } from '../factorisation/rows.js';
import { type Attribute, nodesOf, visible } from '../ftree/ftree.js';
import { normalise } from '../operators/normalise.js';
import { project } from '../operators/project.js';
import { relabel } from '../operators/rename.js';
import { uniqueNames } from '../values/names.js';
import { stretchOf } from './plan/pages.js';

/** Minimised, as a `msgpack` export has it. The order of the rows is not kept. */
export function namedFactorisation(rows: Rows): NamedFactorisation {
  const columns = rows.columns.map(({ name, type }) => ({ name, type }));
  return { columns, factorisation: minimise(relationOf(rows)) };
}

/** Exactly these rows and columns, under the columns' names. */
export function relationOf(rows: Rows): Factorisation {
  const { factorisation, columns, count } = rows;
  const stretch = count === countRows(factorisation) ? factorisation : stretchOf(rows, count);
  const shown = columns.map(({ attribute }) => attribute);
  return normalise(withColumnNames(project(stretch, shown), columns));
}

/** Renames attributes to the columns that show them. A node that no column shows keeps one name, made unique. */
export function withColumnNames(input: Factorisation, columns: readonly OutputColumn[]): Factorisation {
  const names = new Map<Attribute, string[]>();
  for (const { attribute, name } of columns) names.set(attribute, [...(names.get(attribute) ?? []), name]);
  const unshown = visible(nodesOf(input.ftree))
    .filter((node) => !node.attributes.some((attribute) => names.has(attribute)))
    .map((node) => node.attributes[0]);
  const unique = uniqueNames([...columns.map(({ name }) => name), ...unshown]).slice(columns.length);
  for (const [i, attribute] of unshown.entries()) names.set(attribute, [unique[i]]);
  return relabel(input, (attribute) => names.get(attribute) ?? []);
}

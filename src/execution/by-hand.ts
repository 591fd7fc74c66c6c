/** The parts of `factorised-db/algebra` that take users' values and names, and so must check them. */
import { build as buildUnchecked } from '../compiler/build.js';
import { FdbError } from '../errors/fdb-error.js';
import type { Comparison } from '../expressions/expression.js';
import { type Factorisation, unionsAt } from '../factorisation/factorisation.js';
import { allRows } from '../factorisation/rows.js';
import { withoutHidden } from '../ftree/attributes.js';
import { checkPathConstraint } from '../ftree/dependencies.js';
import { type Attribute, type AttributeSet, attributesOf, type FTree, isHidden, nodeOf } from '../ftree/ftree.js';
import { productTree } from '../ftree/select.js';
import { resolveFTree } from '../ftree/target.js';
import { project as projectNodes } from '../operators/project.js';
import { relabel } from '../operators/rename.js';
import { restructure as restructureTo } from '../operators/restructure.js';
import { select as selectValue } from '../operators/select.js';
import type { FPlan } from '../optimiser/fplan.js';
import { factorise as factoriseRead, type Importable, tableOf } from './import.js';
import { relationOf } from './named.js';
import type { ImportOptions, Parameter } from './options.js';
import { applySteps } from './plan/equate.js';
import { Result } from './result.js';
import { convert } from './rows-in-memory.js';

/** The f-tree that `text` describes, for the join of relations with these attributes. */
export function makeFTree(text: string, relations: readonly AttributeSet[]): FTree {
  const roots = resolveFTree(text, [...new Set(relations.flat())]);
  return checkPathConstraint({ roots, dependencies: relations, relations, constants: [] });
}

/** A table over `options.ftree`, or over the path through its columns. Of a query's result, its factorisation. */
export function factorise(
  table: Importable | Result,
  options: Pick<ImportOptions, 'ftree' | 'columns' | 'type'> = {},
): Factorisation {
  if (!(table instanceof Result)) return factoriseRead(tableOf(table, options), { ...options, noDiscover: true });
  const relation = relationOf(table.rows);
  return options.ftree === undefined ? relation : restructure(relation, options.ftree);
}

/** The rows of a factorisation, to be counted, read or written. */
export function resultOf(factorisation: Factorisation): Result {
  const columns = attributesOf(factorisation.ftree).map((name) => ({ name, type: unionsAt(factorisation, name).type }));
  return new Result(allRows({ columns, factorisation }), null);
}

/** The join of the inputs over `target`, in which the attributes of each node are equated. */
export function build(inputs: readonly Factorisation[], target: FTree | string): Factorisation {
  const all = withoutHidden(productTree(...inputs.map((input) => input.ftree)));
  const roots = typeof target === 'string' ? resolveFTree(target, attributesOf(all)) : withoutHidden(target).roots;
  const tree = checkPathConstraint({ ...all, roots });
  for (const attribute of attributesOf(tree)) nodeOf(all, attribute);
  const split = attributesOf(all).find((name) => nodeOf(tree, name) !== nodeOf(tree, nodeOf(all, name).attributes[0]));
  if (split === undefined) return buildUnchecked(inputs, tree);
  throw new FdbError(
    'BAD_FTREE',
    `The f-tree parts "${split}" from an attribute that it equals. Keep them in one node.`,
  );
}

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];

/** Selection with a constant. After an equality, the node is factored out and no longer counts in s(T). */
export function select(
  input: Factorisation,
  attribute: Attribute,
  comparison: Comparison,
  value: Parameter,
): Factorisation {
  if (!COMPARISONS.includes(comparison)) {
    throw new FdbError('BAD_OPTION', `"${comparison}" is not a comparison. Use one of ${COMPARISONS.join(' ')}.`);
  }
  const { type } = unionsAt(input, attribute);
  const held = type === 'integer' && typeof value === 'number' ? value + 0 : convert(value, type);
  if (held !== null || value === null) return selectValue(input, attribute, comparison, held);
  throw new FdbError(
    'TYPE_MISMATCH',
    `Cannot compare "${attribute}" with ${String(value)}. Give a value of type ${type}.`,
  );
}

/** Projection. Rows that become equal are counted, as in SQL, unless `distinct` asks for the paper's sets. */
export function project(
  input: Factorisation,
  attributes: AttributeSet,
  options: { readonly distinct?: boolean } = {},
): Factorisation {
  return projectNodes(input, attributes, { distinct: options.distinct });
}

/** Gives attributes new names: `{ old: 'new' }`. A self-join needs it. */
export function rename(input: Factorisation, names: Readonly<Record<Attribute, Attribute>>): Factorisation {
  const given = new Map(Object.entries(names));
  for (const attribute of given.keys()) nodeOf(input.ftree, attribute);
  const renamed = attributesOf(input.ftree).map((attribute) => given.get(attribute) ?? attribute);
  const bad = renamed.find((name, i) => isHidden(name) || renamed.indexOf(name) < i);
  if (bad === undefined) return relabel(input, (attribute) => [given.get(attribute) ?? attribute]);
  throw new FdbError('BAD_NAME', `Cannot name an attribute "${bad}": the name is taken. Choose another.`);
}

/** The same relation over another f-tree, by swaps. The result is normalised. */
export function restructure(input: Factorisation, ftree: string): Factorisation {
  return restructureTo(input, resolveFTree(ftree, attributesOf(input.ftree)));
}

/** Runs an f-plan that was found for the input's f-tree. */
export function applyFPlan(input: Factorisation, plan: Pick<FPlan, 'steps'>): Factorisation {
  return applySteps(input, plan.steps);
}

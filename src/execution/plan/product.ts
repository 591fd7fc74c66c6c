import type { Expression } from '../../expressions/expression.js';
import { product } from '../../operators/product.js';
import { combineStatistics } from '../../optimiser/statistics.js';
import type { Relation, Run } from './run.js';
import { pairOf } from './simple-conditions.js';

/** The product is a step of its own unless `build` may take the inputs as they are. */
export function productOf(run: Run, relations: readonly Relation[], conditions: readonly Expression[]): Relation {
  const factorisation = product(...relations.map((relation) => relation.factorisation));
  const imported = relations.length > 1 && relations.every((relation) => relation.imported);
  if (!imported || !conditions.some((condition) => pairOf(condition, '='))) {
    run.trace('product', () => `${relations.length} inputs`, factorisation);
  }
  return {
    factorisation,
    statistics: combineStatistics(...relations.map((relation) => relation.statistics)),
    imported,
  };
}

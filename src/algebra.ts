/// <reference types="node" preserve="true" />
/** `factorised-db/algebra`: the paper's f-trees, operators and optimisers. All of it is kept in every later release. */
export {
  applyFPlan,
  build,
  factorise,
  makeFTree,
  project,
  rename,
  restructure,
  resultOf,
  select,
} from './execution/by-hand.js';
export type { Comparison } from './expressions/expression.js';
export { countRows } from './factorisation/count.js';
export type { Factorisation } from './factorisation/factorisation.js';
export { minimise } from './factorisation/minimise.js';
export { formatFactorisation } from './factorisation/notation.js';
export { singletons, storedValues } from './factorisation/sizes.js';
export { treeCost } from './ftree/cost.js';
export type { Attribute, Equality, FNode, FTree } from './ftree/ftree.js';
export { projectTree } from './ftree/project.js';
export { isNormalised, normaliseTree, pushUpTree, swapTree } from './ftree/restructure.js';
export { absorbTree, constantTree, mergeTree, productTree } from './ftree/select.js';
export { formatFTree } from './ftree/text.js';
export { absorb } from './operators/absorb.js';
export { merge } from './operators/merge.js';
export { normalise } from './operators/normalise.js';
export { product } from './operators/product.js';
export { pushUp } from './operators/push-up.js';
export { swap } from './operators/swap.js';
export { collectStatistics } from './optimiser/collect-statistics.js';
export { estimateSize } from './optimiser/estimate.js';
export type { FPlan, FPlanStep, SearchOptions } from './optimiser/fplan.js';
export { searchFPlan } from './optimiser/fplan-search.js';
export { searchFTree } from './optimiser/ftree-search.js';
export type { Statistics } from './optimiser/statistics.js';

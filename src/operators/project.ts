import { Draft } from '../factorisation/draft.js';
import type { Factorisation } from '../factorisation/factorisation.js';
import { withoutCounts } from '../factorisation/minimise.js';
import {
  type AttributeSet,
  attributesOf,
  type FNode,
  type FTree,
  isHiddenNode,
  nodeOf,
  nodesOf,
  subtreeNodes,
  visible,
} from '../ftree/ftree.js';
import { nextProjectionStep, unwantedSubtrees, type Wanted } from '../ftree/project.js';
import { swapTree } from '../ftree/restructure.js';
import { normalise } from './normalise.js';
import { removePath } from './remove-path.js';
import { removeSubtrees } from './remove-subtrees.js';
import { relabel } from './rename.js';
import { tracedSwap } from './restructure.js';
import type { Trace } from './trace.js';

export interface ProjectOptions {
  /** The paper's set semantics. Otherwise rows that become equal are counted, as in SQL. */
  readonly distinct?: boolean;
  /** Guides the choice among swaps. */
  readonly sizeOf?: (tree: FTree) => number;
  readonly trace?: Trace;
}

/** Projection (π, section 3.4). Attributes that depended on each other through a removed node still do. */
export function project(input: Factorisation, attributes: AttributeSet, options: ProjectOptions = {}): Factorisation {
  for (const attribute of attributes) nodeOf(input.ftree, attribute);
  const kept = new Set(attributes);
  const wanted: Wanted = (attribute) => kept.has(attribute);
  const reduced = removeNodes(input, wanted, options);
  if (attributesOf(reduced.ftree).every(wanted)) return reduced;
  return relabel(reduced, (attribute) => (wanted(attribute) ? [attribute] : []));
}

/** Projects away every node that has no wanted attribute. The other nodes keep all of theirs. */
export function removeNodes(input: Factorisation, wanted: Wanted, options: ProjectOptions = {}): Factorisation {
  const { distinct = false, sizeOf, trace } = options;
  const away = (nodes: readonly FNode[]): string =>
    `away ${visible(nodes)
      .flatMap((node) => node.attributes)
      .join(', ')}`;
  let current = distinct ? forgetCounts(input) : input;
  for (;;) {
    const { ftree } = current;
    const step = nextProjectionStep(ftree, wanted, sizeOf && ((child) => sizeOf(swapTree(ftree, child.attributes[0]))));
    if (step === null) return current;
    if (step.kind === 'swap') {
      current = tracedSwap(current, step.child, trace);
    } else if (step.kind === 'path') {
      current = normalise(removePath(current, step, distinct));
      trace?.('project', () => away(step.path), current);
    } else {
      const tops = unwantedSubtrees(ftree, wanted);
      current = removeSubtrees(current, tops, distinct);
      trace?.('project', () => away(subtreeNodes(tops)), current);
    }
  }
}

/** Each row once. */
export function forgetCounts(input: Factorisation): Factorisation {
  const counts = nodesOf(input.ftree).filter(isHiddenNode);
  return counts.length === 0 ? input : new Draft(input).finish(withoutCounts(input.ftree, counts));
}

import { branchOf, type Factorisation } from '../../factorisation/factorisation.js';
import { nodesOf } from '../../ftree/ftree.js';

/** The values and links that a factorisation holds, hidden counts included: a fair guide to its bytes. */
export function footprint(input: Factorisation): number {
  return nodesOf(input.ftree).reduce((sum, node) => {
    const { unions, links } = branchOf(input, node);
    return sum + unions.entryCount + (links?.length ?? 0);
  }, 0);
}

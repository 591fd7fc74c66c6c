import { type FNode, isHiddenNode, visible } from '../ftree/ftree.js';
import { valueAt } from '../values/dictionary.js';
import { valueText } from '../values/display.js';
import { branchOf, type Factorisation } from './factorisation.js';

/**
 * The f-representation in the paper's notation, such as `⟨item:Milk⟩ × (⟨oid:1⟩ ∪ ⟨oid:3⟩)`. A bare number is how
 * often the rows beside it occur. After about `most` singletons, `…` stands for the rest of each open union.
 */
export function formatFactorisation(input: Factorisation, most = 200): string {
  if (input.empty) return '∅';
  let left = most;
  const factors = (nodes: readonly FNode[], above: number, alone: boolean): string[] => {
    const counts = nodes
      .filter(isHiddenNode)
      .map((node) => union(node, above, false))
      .filter((count) => count !== '1');
    const shown = visible(nodes);
    return [...counts, ...shown.map((node) => union(node, above, !alone || shown.length + counts.length > 1))];
  };
  const union = (node: FNode, above: number, bracketed: boolean): string => {
    const { unions, links } = branchOf(input, node);
    const { dictionary, values, offsets, type } = unions;
    const at = links === null ? above : links[above];
    const [start, end] = offsets === null ? [at, at + 1] : [offsets[at], offsets[at + 1]];
    const textOf = (entry: number): string => {
      const value = valueAt(dictionary, values[entry]);
      return value === null ? 'NULL' : quoted(valueText(value, type));
    };
    if (isHiddenNode(node)) return textOf(start);
    const terms: string[] = [];
    for (let entry = start; entry < end; entry++) {
      if (left <= 0 && entry > start) {
        terms.push('…');
        break;
      }
      left -= node.attributes.length;
      const singletons = node.attributes.map((attribute) => `⟨${quoted(attribute)}:${textOf(entry)}⟩`);
      terms.push([...singletons, ...factors(node.children, entry, false)].join(' × '));
    }
    return bracketed && terms.length > 1 ? `(${terms.join(' ∪ ')})` : terms.join(' ∪ ');
  };
  return factors(input.ftree.roots, 0, true).join(' × ') || '⟨⟩';
}

/** Text that could be taken for notation or for NULL goes in quotes, and long text is cut. */
function quoted(text: string): string {
  const shown = text.length > 80 ? `${[...text.slice(0, 80)].slice(0, -1).join('')}…` : text;
  return /^$|^NULL$|^\s|\s$|[⟨⟩×∪"\p{Cc}]/u.test(shown) ? JSON.stringify(shown) : shown;
}

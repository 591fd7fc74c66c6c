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
  const factors = (nodes: readonly FNode[], above: number, alone: boolean): Piece[] => {
    const counts = nodes
      .filter(isHiddenNode)
      .map((node) => textOf(node, spanOf(node, above)[0]))
      .filter((count) => count !== '1');
    const shown = visible(nodes);
    const bracketed = !alone || shown.length + counts.length > 1;
    return [...counts, ...shown.map((node) => () => union(node, above, bracketed))];
  };
  const spanOf = (node: FNode, above: number): [number, number] => {
    const {
      unions: { offsets },
      links,
    } = branchOf(input, node);
    const at = links === null ? above : links[above];
    return offsets === null ? [at, at + 1] : [offsets[at], offsets[at + 1]];
  };
  const textOf = (node: FNode, entry: number): string => {
    const { dictionary, values, type } = branchOf(input, node).unions;
    const value = valueAt(dictionary, values[entry]);
    return value === null ? 'NULL' : quoted(valueText(value, type));
  };
  const union = (node: FNode, above: number, bracketed: boolean): Piece[] => {
    const [start, end] = spanOf(node, above);
    const terms = (entry: number): Piece[] => {
      if (left <= 0 && entry > start) return ['…'];
      left -= node.attributes.length;
      const singletons = node.attributes.map((attribute) => `⟨${quoted(attribute)}:${textOf(node, entry)}⟩`);
      const term = product([...singletons, ...factors(node.children, entry, false)]);
      return entry + 1 < end ? [...term, ' ∪ ', () => terms(entry + 1)] : term;
    };
    return bracketed && end - start > 1 ? ['(', ...terms(start), ')'] : terms(start);
  };
  return written(product(factors(input.ftree.roots, 0, true))) || '⟨⟩';
}

/** Text, or what gives the next pieces when its turn comes. A path of the f-tree may be deeper than the call stack. */
type Piece = string | (() => Piece[]);

function product(factors: readonly Piece[]): Piece[] {
  return factors.flatMap((factor, i) => (i === 0 ? [factor] : [' × ', factor]));
}

function written(pieces: readonly Piece[]): string {
  const waiting = pieces.toReversed();
  let text = '';
  for (let piece = waiting.pop(); piece !== undefined; piece = waiting.pop()) {
    if (typeof piece === 'string') text += piece;
    else waiting.push(...piece().reverse());
  }
  return text;
}

/** Text that could be taken for notation or for NULL goes in quotes, and long text is cut. */
function quoted(text: string): string {
  const shown = text.length > 80 ? `${[...text.slice(0, 80)].slice(0, -1).join('')}…` : text;
  return /^$|^NULL$|^\s|\s$|[⟨⟩×∪"\p{Cc}]/u.test(shown) ? JSON.stringify(shown) : shown;
}

import { formatName } from '../../src/ftree/text.js';

interface TreeNode<N> {
  readonly attributes: readonly string[];
  readonly children: readonly N[];
}

/** Past this depth, indenting every child would push the names off the screen. */
const DEEPEST_INDENTED = 12;

export function nodeLabel({ attributes }: TreeNode<unknown>): string {
  return attributes.map(formatName).join('=');
}

/** One line of drawing for each node, parents first. In a deep f-tree an only child stands right under its parent. */
export function treeBranches<N extends TreeNode<N>>(roots: readonly N[]): { node: N; drawing: string }[] {
  const compact = depthOf(roots) > DEEPEST_INDENTED;
  const lines: { node: N; drawing: string }[] = [];
  const draw = (node: N, lead: string, indent: string): void => {
    lines.push({ node, drawing: lead + nodeLabel(node) });
    for (const [i, child] of node.children.entries()) {
      if (compact && node.children.length === 1) draw(child, `${indent}↓ `, indent);
      else if (i === node.children.length - 1) draw(child, `${indent}└─ `, `${indent}   `);
      else draw(child, `${indent}├─ `, `${indent}│  `);
    }
  };
  for (const root of roots) draw(root, '', '');
  return lines;
}

function depthOf<N extends TreeNode<N>>(nodes: readonly N[]): number {
  let deepest = 0;
  for (const node of nodes) deepest = Math.max(deepest, 1 + depthOf(node.children));
  return deepest;
}

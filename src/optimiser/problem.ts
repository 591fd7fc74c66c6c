import { type Attribute, type Equality, type FTree, nodeOf } from '../ftree/ftree.js';
import type { SearchOptions } from './fplan.js';
import { type Shape, shapeOf } from './shape.js';

/** A selection of equalities on an f-tree, in the numbering of the searches. */
export interface Problem {
  readonly tree: FTree;
  readonly start: Shape;
  /** The equalities between different nodes. */
  readonly conditions: readonly (readonly [number, number])[];
  /** For each node, the first of the nodes that must become one with it. */
  readonly goals: readonly number[];
  /** Merges and absorbs in any f-plan. */
  readonly selections: number;
}

export function problemOf(tree: FTree, equalities: readonly Equality[], options: SearchOptions): Problem {
  const start = shapeOf(tree, options.statistics, options.wanted);
  const numbers = new Map<Attribute, number>();
  for (const [node, label] of start.labels.entries()) for (const name of label.attributes) numbers.set(name, node);
  const numberOf = (attribute: Attribute): number => {
    // nodeOf refuses an attribute that the f-tree lacks.
    return numbers.get(attribute) ?? start.labels.findIndex((l) => l.attributes === nodeOf(tree, attribute).attributes);
  };
  const conditions = equalities.map(([a, b]) => [numberOf(a), numberOf(b)] as const).filter(([a, b]) => a !== b);
  const goals = start.parents.map((_, node) => node);
  const first = (node: number): number => {
    let at = node;
    while (goals[at] !== at) at = goals[at];
    return at;
  };
  for (const [a, b] of conditions) goals[Math.max(first(a), first(b))] = Math.min(first(a), first(b));
  for (let node = 0; node < goals.length; node++) goals[node] = goals[goals[node]];
  return { tree, start, conditions, goals, selections: goals.filter((goal, node) => goal !== node).length };
}

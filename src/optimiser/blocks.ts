/** The hypergraph of a join, as the search for its f-tree sees it. */
import { cardinality } from './cardinality.js';
import type { Problem } from './problem.js';
import { isAbove, joinLabels, keyLabels, type Label, MAX_KEY, ROOT } from './shape.js';

/** Classes in the same dependency sets and relations. They go one under another, so a wide table is a few blocks. */
export interface Block {
  readonly id: number;
  /** In the order of the inputs. */
  readonly labels: Label[];
  readonly sets: bigint;
  readonly relations: bigint;
  readonly edges: Edge[];
  /** Its nodes in the inputs. */
  readonly nodes: number[];
  /** Blocks that it need never lie above, since they are in every dependency set and relation that it is in. */
  dominators: readonly Block[] | null;
  mark: number;
}

/** A dependency set. */
interface Edge {
  readonly blocks: Block[];
  mark: number;
}

export class Hypergraph {
  readonly blocks: Block[] = [];
  /** Blocks visited so far: the measure of a search's effort. */
  effort = 0;
  #mark = 0;
  /** For each node of the inputs. */
  readonly #blockOf: Block[] = [];

  constructor(private readonly problem: Problem) {
    const { start, goals } = problem;
    const joined = start.labels.slice();
    for (const [node, goal] of goals.entries()) {
      if (goal !== node) joined[goal] = joinLabels(joined[goal], joined[node]);
    }
    const bySets = new Map<bigint, Block[]>();
    const edges = new Map<bigint, Edge>();
    const place = (label: Label): Block => {
      const similar = bySets.get(label.sets) ?? [];
      let block = label.sets === 0n ? undefined : similar.find(({ relations }) => relations === label.relations);
      if (block === undefined) {
        block = this.#addBlock(label, edges);
        bySets.set(label.sets, [...similar, block]);
      }
      block.labels.push(label);
      return block;
    };
    for (const [node, goal] of goals.entries()) {
      this.#blockOf.push(goal === node ? place(joined[node]) : this.#blockOf[goal]);
      this.#blockOf[node].nodes.push(node);
    }
  }

  #addBlock({ sets, relations }: Label, edges: Map<bigint, Edge>): Block {
    const id = this.blocks.length;
    const block: Block = { id, labels: [], sets, relations, edges: [], nodes: [], dominators: null, mark: 0 };
    for (let rest = sets; rest !== 0n; rest &= rest - 1n) {
      // The number of the bit, since a Map hashes only the low digits of a bigint.
      const bit = BigInt((rest & -rest).toString(2).length);
      const edge = edges.get(bit) ?? { blocks: [], mark: 0 };
      edges.set(bit, edge);
      edge.blocks.push(block);
      block.edges.push(edge);
    }
    this.blocks.push(block);
    return block;
  }

  /** Marks these blocks, until the next call of any method, and returns the mark. */
  markAll(blocks: readonly Block[]): number {
    this.effort += blocks.length;
    this.#mark++;
    for (const block of blocks) block.mark = this.#mark;
    return this.#mark;
  }

  /** Whether another block with this mark is the parent of `block` in some input. */
  hasParentMarked(block: Block, mark: number): boolean {
    const { parents } = this.problem.start;
    return block.nodes.some((node) => this.#isOther(parents[node], block, mark));
  }

  #isOther(node: number, block: Block, mark: number): boolean {
    return node !== ROOT && this.#blockOf[node] !== block && this.#blockOf[node].mark === mark;
  }

  /** The values that are sorted to bring `root` above the rest of its part in the inputs, after `above` has gone. */
  sortedValues(root: Block, component: readonly Block[], above: readonly Block[]): number {
    if (component.length === 1) return 0;
    const { start } = this.problem;
    const inside = this.markAll(component);
    let values = 0;
    for (const node of root.nodes) {
      for (let at = start.parents[node]; at !== ROOT; at = start.parents[at]) {
        if (!this.#isOther(at, root, inside)) continue;
        // Inputs are sorted before any equality holds, so all the nodes that pass one ancestor multiply each other.
        const raised = [...root.nodes.filter((other) => other <= node), ...above.flatMap((block) => block.nodes)];
        const passing = raised.slice(0, MAX_KEY).filter((other) => isAbove(start, at, other));
        const key = keyLabels(start, at, start.below[at]);
        values += cardinality([...[at, ...passing].map((one) => start.labels[one]), ...key]);
        this.effort += key.length + raised.length;
      }
    }
    return values;
  }

  /** The connected parts of `blocks` once `removed` is taken out, each in the order of `id`. */
  components(blocks: readonly Block[], removed?: Block): Block[][] {
    const waiting = this.markAll(blocks);
    if (removed !== undefined) removed.mark = 0;
    const components: Block[][] = [];
    for (const first of blocks) {
      if (first.mark !== waiting) continue;
      first.mark = 0;
      const component = [first];
      for (const block of component) {
        for (const edge of block.edges) {
          if (edge.mark === waiting) continue;
          edge.mark = waiting;
          for (const other of edge.blocks) {
            if (other.mark === waiting) component.push(other);
            if (other.mark === waiting) other.mark = 0;
          }
        }
      }
      components.push(component.sort((a, b) => a.id - b.id));
    }
    return components;
  }

  /**
   * The blocks of a connected part that are worth trying as its root. Lifting a dominator above a block lengthens
   * only paths that the block is on, and any cover of those already covers the dominator, so s(T) cannot grow.
   */
  candidates(component: readonly Block[], byRelations: boolean): Block[] {
    const inside = this.markAll(component);
    return component.filter((block) => {
      block.dominators ??= (block.edges[0]?.blocks ?? []).filter((other) => dominates(other, block, byRelations));
      return !block.dominators.some((other) => other.mark === inside);
    });
  }
}

function dominates(upper: Block, lower: Block, byRelations: boolean): boolean {
  if (upper === lower || (lower.sets & upper.sets) !== lower.sets) return false;
  if (!byRelations) return upper.sets !== lower.sets || upper.id < lower.id;
  if (upper.relations === 0n) return true;
  return lower.relations !== 0n && (lower.relations & upper.relations) === lower.relations;
}

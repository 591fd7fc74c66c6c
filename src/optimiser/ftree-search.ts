/**
 * The search for the f-tree of a join. In a normalised f-tree each subtree is a connected part of what its ancestors
 * leave, so the search chooses a root for each part, tries the likeliest first, and remembers each answer.
 */
import { withoutHidden } from '../ftree/attributes.js';
import { edgeCover } from '../ftree/edge-cover.js';
import type { Equality, FNode, FTree } from '../ftree/ftree.js';
import { type Block, Hypergraph } from './blocks.js';
import { cardinality } from './cardinality.js';
import type { SearchOptions } from './fplan.js';
import { type Problem, problemOf } from './problem.js';
import { type Label, MAX_KEY } from './shape.js';
import { SWAP_WORK } from './trail.js';

/** Blocks that a search may visit. Past this, each part takes its likeliest root. */
const BUDGET = { exhaustive: 1_000_000, usual: 20_000 } as const;

/** With estimates, `auto` visits one block for this much estimated work. */
const WORK_FOR_EACH_VISIT = 200;

/** What a search makes least: s(T), the estimated size, or the estimated work of `build`. */
type Aim = 'bound' | 'size' | 'work';

interface Subtree {
  readonly root: Block;
  readonly children: readonly Subtree[];
  /** The estimated work, or the greatest cover of a path through it. */
  readonly cost: number;
}

/** The best normalised f-tree, without hidden nodes, for the result of `equalities` on a relation over `tree`. */
export function searchFTree(tree: FTree, equalities: readonly Equality[], options: SearchOptions = {}): FTree {
  return ftreeFor(problemOf(withoutHidden(tree), equalities, options), options).ftree;
}

/** As `searchFTree` with no equalities, for a result that is kept: the work of getting there does not count. */
export function smallestFTree(tree: FTree, options: SearchOptions): FTree {
  return ftreeFor(problemOf(withoutHidden(tree), [], options), options, 'size').ftree;
}

/** `cost` is s(T) under the cost `bound`, and otherwise the estimate of `aim`. */
export function ftreeFor(
  problem: Problem,
  { optimiser = 'auto', cost }: SearchOptions,
  aim: Aim = 'work',
): { ftree: FTree; cost: number } {
  const graph = new Hypergraph(problem);
  const search = (budget: number) => new Search(graph, cost === 'bound' ? cost : aim, budget).run();
  let best = search(optimiser === 'exhaustive' ? BUDGET.exhaustive : cost === 'bound' ? BUDGET.usual : 0);
  if (cost !== 'bound' && optimiser === 'auto' && !best.optimal) {
    const affordable = Math.min(best.cost / WORK_FOR_EACH_VISIT, BUDGET.exhaustive);
    if (affordable > 4 * graph.blocks.length) best = search(affordable);
  }
  return { ftree: { ...withoutHidden(problem.tree), roots: best.roots.map(nodeOfSubtree) }, cost: best.cost };
}

/** A lower bound on s(T) of the result: s(Q), if that can be found quickly. */
export function leastBound(problem: Problem): number {
  const { optimal, cost } = new Search(new Hypergraph(problem), 'bound', BUDGET.usual).run();
  return optimal ? cost : Math.min(cost, 1);
}

function nodeOfSubtree({ root, children }: Subtree): FNode {
  const nest = (below: FNode[], { attributes }: Label): FNode[] => [{ attributes, children: below }];
  return root.labels.reduceRight(nest, children.map(nodeOfSubtree))[0];
}

class Search {
  readonly #known = new Map<string, Subtree>();
  readonly #byBound: boolean;
  readonly #end: number;
  #optimal = true;

  constructor(
    private readonly graph: Hypergraph,
    private readonly aim: Aim,
    budget: number,
  ) {
    this.#byBound = aim === 'bound';
    this.#end = graph.effort + budget;
  }

  run(): { roots: Subtree[]; cost: number; optimal: boolean } {
    const roots = this.graph.components(this.graph.blocks).map((component) => this.#solve(component, []));
    return { roots, cost: roots.reduce((cost, root) => this.#add(cost, root.cost), 0), optimal: this.#optimal };
  }

  #add(a: number, b: number): number {
    return this.#byBound ? Math.max(a, b) : a + b;
  }

  /** `above` holds the ancestors, the nearest first. With estimates it holds only those that the part depends on. */
  #solve(component: readonly Block[], above: readonly Block[]): Subtree {
    if (component.length === 1) return this.#rootedAt(component[0], component, above, Number.POSITIVE_INFINITY);
    // A part decides which ancestors it depends on, but s(T) counts the others too.
    const key = this.#byBound ? `${idsOf(component)}\uffff${idsOf(above.toSorted(byId))}` : idsOf(component);
    let best = this.#known.get(key);
    if (best !== undefined) return best;
    const likeliest = this.#likeliestFirst(component, above);
    best = this.#rootedAt(likeliest[0], component, above, Number.POSITIVE_INFINITY);
    const others = [...likeliest.slice(1), ...(this.aim === 'work' ? this.#unsorted(component, likeliest) : [])];
    const floor = this.#byBound && others.length > 0 ? this.#floor(component, above) : 0;
    for (const root of others) {
      if (best.cost <= floor) break;
      if (this.graph.effort >= this.#end) {
        this.#optimal = false;
        break;
      }
      const other = this.#rootedAt(root, component, above, best.cost);
      if (other.cost < best.cost) best = other;
    }
    this.#known.set(key, best);
    return best;
  }

  /** A join key that is on top in its inputs saves their sorting, so it is worth trying even under a dominator. */
  #unsorted(component: readonly Block[], tried: readonly Block[]): Block[] {
    const mark = this.graph.markAll(tried);
    const keys = component.filter((block) => block.mark !== mark && block.edges.length > 1);
    const inside = this.graph.markAll(component);
    return keys.filter((block) => !this.graph.hasParentMarked(block, inside));
  }

  /** Every block lies on some path under all of `above`. */
  #floor(component: readonly Block[], above: readonly Block[]): number {
    if (this.graph.effort >= this.#end) return 0;
    return component.reduce((floor, block) => Math.max(floor, this.#cover([block, ...above])), 0);
  }

  #cover(path: readonly Block[]): number {
    this.graph.effort += path.length;
    return edgeCover(path.map((block) => block.relations));
  }

  /** Stops, with the subtree unfinished, once the cost reaches `enough`. */
  #rootedAt(root: Block, component: readonly Block[], above: readonly Block[], enough: number): Subtree {
    const path = [root, ...above];
    let cost = this.#byBound ? this.#cover(path) : this.#estimate(root, component, above);
    const children: Subtree[] = [];
    for (const part of component.length > 1 && cost < enough ? this.graph.components(component, root) : []) {
      const sets = this.#byBound ? 0n : part.reduce((mask, block) => mask | block.sets, 0n);
      const child = this.#solve(part, this.#byBound ? path : path.filter((block) => (block.sets & sets) !== 0n));
      children.push(child);
      cost = this.#add(cost, child.cost);
      if (cost >= enough) break;
    }
    return { root, children, cost };
  }

  /** The values of a block. The work adds the intersections, the sorting of inputs, and the later projection. */
  #estimate(root: Block, component: readonly Block[], above: readonly Block[]): number {
    const key: Label[] = [];
    for (const block of above) if (key.length < MAX_KEY) key.push(...block.labels.slice(-MAX_KEY));
    this.graph.effort += key.length;
    const { labels } = root;
    const first = cardinality([labels[0], ...key]);
    const last = labels.length === 1 ? first : cardinality([...labels.slice(-MAX_KEY), ...key]);
    const size = first + (labels.length - 1) * last;
    if (this.aim === 'size') return size;
    const hasWanted = (block: Block): boolean => block.labels.some((label) => label.wanted);
    const sinking = hasWanted(root) && above.length > 0 && !hasWanted(above[0]) ? first : 0;
    return (
      size + sinking + intersectionWork(labels[0], key) + SWAP_WORK * this.graph.sortedValues(root, component, above)
    );
  }

  /**
   * For s(T), the likeliest root splits the part most evenly, which keeps paths short. For size, it shares dependency
   * sets with most ancestors, which keeps an acyclic join linear; and it is in many sets, and high in its input.
   */
  #likeliestFirst(component: readonly Block[], above: readonly Block[]): Block[] {
    const candidates = this.graph.candidates(component, this.#byBound);
    if (candidates.length === 1) return candidates;
    const inside = this.graph.markAll(component);
    const sorts = (block: Block): number => Number(this.graph.hasParentMarked(block, inside));
    const ranked = candidates.map((block) => ({ block, rank: 0, sorts: sorts(block) }));
    const balance = this.#byBound && candidates.length <= MAX_BALANCED;
    for (const candidate of ranked) {
      const { block } = candidate;
      if (balance) candidate.rank = Math.max(...this.graph.components(component, block).map((part) => part.length));
      else for (const ancestor of above.slice(0, 8)) if ((ancestor.sets & block.sets) !== 0n) candidate.rank--;
    }
    ranked.sort((a, b) => a.rank - b.rank || b.block.edges.length - a.block.edges.length || a.sorts - b.sorts);
    return ranked.map(({ block }) => block);
  }
}

/** An intersection walks its smallest side under every tuple of the key, however few values match. */
function intersectionWork({ equal }: Label, key: readonly Label[]): number {
  if (equal.length < 2) return 0;
  return Math.min(...equal.slice(0, MAX_KEY).map((origin) => cardinality([{ equal: [origin], inputs: [] }, ...key])));
}

/** Finding the most even split takes quadratic time. */
const MAX_BALANCED = 200;

function byId(a: Block, b: Block): number {
  return a.id - b.id;
}

function idsOf(blocks: readonly Block[]): string {
  return String.fromCharCode(...blocks.map((block) => block.id));
}

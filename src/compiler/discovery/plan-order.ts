/** Searches for a small f-tree over a few columns, by what the probes show. Nothing here needs to be right. */
import type { Budget } from './budget.js';
import { type ColumnSet, MOST_PROBES, type Probes } from './probes.js';

interface Plan {
  /** The f-tree's columns, depth first. */
  readonly order: readonly number[];
  /** Its estimated entries and links. */
  readonly cost: number;
}

/** Columns tried at the top of a subtree, beside the earliest. */
const RIVALS = 3;
/** How many times larger a subtree may be for its top to be a column that splits the rest, as a join column does. */
const SPLIT_BONUS = 1.3;
/** The same for the earliest column, and again where no split is at stake: such a gain is small, and uncertain. */
const EARLIEST_BONUS = 1.1;
const EARLIEST_BONUS_WITHOUT_SPLIT = 2;
/** Exceptions turn branches into one path. This is the weight of what that would add. */
const EXCEPTION_RISK = 0.1;
/** With fewer rows than this under each combination above, any columns look independent, and their order is moot. */
const LEAST_FAN_OUT = 1.4;

/**
 * An order for the columns of `probes`, given what each determines. It leaves out those that should just follow a
 * column that determines them. Near ties go to the earlier column.
 */
export function planOrder(probes: Probes, dependants: readonly ColumnSet[], budget: Budget): readonly number[] {
  return new Planner(probes, dependants, budget).forest(2 ** dependants.length - 1, 0).order;
}

class Planner {
  readonly #plans = new Map<number, Plan>();
  /** For each column, those that it determines or that determine it. */
  readonly #kin: ColumnSet[];

  constructor(
    readonly probes: Probes,
    readonly dependants: readonly ColumnSet[],
    readonly budget: Budget,
  ) {
    this.#kin = dependants.map((own, column) =>
      dependants.reduce((kin, set, other) => (set & (1 << column) ? kin | (1 << other) : kin), own),
    );
  }

  /** The largest part goes last: on a path, every other is held once for each value of the columns above. */
  forest(set: ColumnSet, above: ColumnSet): Plan {
    const { probes } = this;
    if (!this.#fansOut(set, above)) {
      const order = members(set & ~this.#determinedBy(set));
      return { order, cost: order.length * probes.size(above | set) };
    }
    const magnitude = (part: ColumnSet): number => Math.round(probes.entropy(above | part) - probes.entropy(above));
    const parts = this.#partsOf(set, above).sort((a, b) => magnitude(a) - magnitude(b));
    const order: number[] = [];
    let cost = 0;
    for (const part of parts) {
      const plan = this.#tree(part, this.#keyOf(part, above));
      const onPath = part === parts.at(-1) ? 0 : probes.size(above | part);
      order.push(...plan.order);
      cost += probes.size(above) + plan.cost + EXCEPTION_RISK * Math.max(0, onPath - plan.cost);
    }
    return { order, cost };
  }

  #tree(set: ColumnSet, key: ColumnSet): Plan {
    const name = set * 2 ** this.dependants.length + key;
    const plan = this.#plans.get(name) ?? this.#bestTree(set, key);
    this.#plans.set(name, plan);
    return plan;
  }

  #bestTree(set: ColumnSet, key: ColumnSet): Plan {
    const determined = this.#determinedBy(set);
    const [earliest] = members(set & ~determined || set);
    if (this.budget.spent && key !== 0) return this.#under(earliest, set, key);
    const columns = byCentrality(this.probes, set, key);
    const splitting = columns.filter((top) => this.#splits(top, set, key));
    // A column goes above one that determines it only if it is what joins the parts of the table.
    const tops = [...new Set([...splitting, ...columns.filter((top) => !(determined & (1 << top)))])];
    const rivals = [...new Set([...tops.slice(0, RIVALS), earliest])].map((top) => ({
      top,
      splits: splitting.includes(top),
      plan: this.#under(top, set, key),
    }));
    const earliestBonus = splitting.length > 0 ? EARLIEST_BONUS : EARLIEST_BONUS_WITHOUT_SPLIT;
    const scores = rivals.map(
      ({ top, splits, plan }) => plan.cost / (splits ? SPLIT_BONUS : 1) / (top === earliest ? earliestBonus : 1),
    );
    return rivals[scores.indexOf(Math.min(...scores))].plan;
  }

  #under(top: number, set: ColumnSet, key: ColumnSet): Plan {
    const { order, cost } = this.forest(this.#below(top, set), key | (1 << top));
    return { order: [top, ...order], cost: this.probes.size(key | (1 << top)) + cost };
  }

  /** What is left to plan under `top`. The columns that it determines simply follow it. */
  #below(top: number, set: ColumnSet): ColumnSet {
    return set & ~(1 << top) & ~this.dependants[top];
  }

  #determinedBy(set: ColumnSet): ColumnSet {
    return members(set).reduce((union, column) => union | this.dependants[column], 0);
  }

  #splits(top: number, set: ColumnSet, key: ColumnSet): boolean {
    const above = key | (1 << top);
    return this.#partsOf(this.#below(top, set), above).filter((part) => this.#fansOut(part, above)).length > 1;
  }

  #fansOut(set: ColumnSet, above: ColumnSet): boolean {
    return this.probes.entropy(above | set) - this.probes.entropy(above) >= Math.log(LEAST_FAN_OUT);
  }

  /** The parts of `set` that are independent of each other, given the columns above, by their earliest columns. */
  #partsOf(set: ColumnSet, above: ColumnSet): ColumnSet[] {
    let parts: ColumnSet[] = [];
    for (const column of members(set).reverse()) {
      const kin = this.#kin[column];
      const apart = parts.filter((part) => !(part & kin) && this.#independent(1 << column, part, above));
      const joined = parts.reduce((union, part) => (apart.includes(part) ? union : union | part), 1 << column);
      parts = [joined, ...apart];
    }
    return parts;
  }

  /** The columns above that `part` depends on. Of two that say the same, the coarser stays. */
  #keyOf(part: ColumnSet, above: ColumnSet): ColumnSet {
    let key = above;
    for (const column of members(above).sort((a, b) => this.probes.entropy(1 << b) - this.probes.entropy(1 << a))) {
      if (this.#independent(part, 1 << column, key ^ (1 << column))) key ^= 1 << column;
    }
    return key;
  }

  #independent(a: ColumnSet, b: ColumnSet, given: ColumnSet): boolean {
    this.budget.charge(4 * MOST_PROBES);
    return this.probes.independent(a, b, given);
  }
}

/** First the column that says most about the others, since fixing it leaves them nearest to independent. */
function byCentrality(probes: Probes, set: ColumnSet, key: ColumnSet): number[] {
  const columns = members(set);
  const entropy = (a: number, b = a): number => probes.entropy(key | (1 << a) | (1 << b)) - probes.entropy(key);
  const shared = columns.map((a) =>
    columns.reduce((sum, b) => (a === b ? sum : sum + entropy(a) + entropy(b) - entropy(a, b)), 0),
  );
  return [...columns.keys()].sort((i, j) => shared[j] - shared[i]).map((i) => columns[i]);
}

function members(set: ColumnSet): number[] {
  const columns: number[] = [];
  for (let bits = set; bits !== 0; bits &= bits - 1) columns.push(31 - Math.clz32(bits & -bits));
  return columns;
}

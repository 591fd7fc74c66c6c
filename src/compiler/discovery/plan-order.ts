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
/** How many times smaller a subtree must become before a later column goes above an earlier one. */
const MARGIN = 1.1;
/** The same for the root of a table that stays about as large as its rows, where joins matter more than size. */
const FLAT_MARGIN = 2;
/** Exceptions turn branches into one path. This is the weight of what that would cost. */
const EXCEPTION_RISK = 0.25;

/** An order for the `count` columns of `probes`. Near ties go to the earlier column. */
export function planOrder(probes: Probes, count: number, budget: Budget): readonly number[] {
  const plans = new Map<number, Plan>();
  const all = 2 ** count - 1;
  const independent = (a: ColumnSet, b: ColumnSet, given: ColumnSet): boolean => {
    budget.charge(4 * MOST_PROBES);
    return probes.independent(a, b, given);
  };

  /** The parts of `set` that are independent of each other, given the columns above. */
  const partsOf = (set: ColumnSet, above: ColumnSet): ColumnSet[] => {
    let parts: ColumnSet[] = [];
    for (const column of members(set)) {
      const apart = parts.filter((part) => independent(1 << column, part, above));
      const joined = parts.reduce((union, part) => (apart.includes(part) ? union : union | part), 1 << column);
      parts = [...apart, joined];
    }
    return parts;
  };

  /** The columns above that `part` depends on. Of two that say the same, the coarser stays. */
  const keyOf = (part: ColumnSet, above: ColumnSet): ColumnSet =>
    finestFirst
      .filter((column) => above & (1 << column))
      .reduce(
        (key, column) => (independent(part, 1 << column, key ^ (1 << column)) ? key ^ (1 << column) : key),
        above,
      );
  const finestFirst = members(all).sort((a, b) => probes.entropy(1 << b) - probes.entropy(1 << a));

  /** The largest part goes last: on a path, every other part is held once for each value of the columns above. */
  const planForest = (set: ColumnSet, above: ColumnSet): Plan => {
    const parts = partsOf(set, above).sort((a, b) => probes.size(above | a) - probes.size(above | b));
    const order: number[] = [];
    let cost = 0;
    for (const part of parts) {
      const plan = planTree(part, keyOf(part, above));
      order.push(...plan.order);
      cost += probes.size(above) + plan.cost + (part === parts.at(-1) ? 0 : EXCEPTION_RISK * probes.size(above | part));
    }
    return { order, cost };
  };

  const planTree = (set: ColumnSet, key: ColumnSet): Plan => {
    const known = plans.get(set * 2 ** count + key);
    if (known !== undefined) return known;
    const under = (top: number): Plan => {
      const { order, cost } = planForest(set ^ (1 << top), key | (1 << top));
      return { order: [top, ...order], cost: probes.size(key | (1 << top)) + cost };
    };
    const [earliest] = members(set);
    const [central, ...others] = byCentrality(probes, set, key);
    budget.charge(MOST_PROBES * (others.length + 2) ** 2);
    let best = under(central);
    for (const top of others.slice(0, RIVALS - 1)) {
      const plan = budget.spent ? best : under(top);
      if (plan.cost < best.cost) best = plan;
    }
    const margin = key === 0 && 2 * best.cost > probes.size(all) ? FLAT_MARGIN : MARGIN;
    if (best.order[0] !== earliest && (key === 0 || !budget.spent)) {
      const plan = under(earliest);
      if (plan.cost < margin * best.cost) best = plan;
    }
    plans.set(set * 2 ** count + key, best);
    return best;
  };

  return planForest(all, 0).order;
}

/** First the column that says most about the others, since fixing it leaves them nearest to independent. */
function byCentrality(probes: Probes, set: ColumnSet, key: ColumnSet): number[] {
  const columns = members(set);
  const base = probes.entropy(key);
  const alone = columns.map((column) => probes.entropy(key | (1 << column)));
  const shared = columns.map(() => 0);
  for (let i = 0; i < columns.length; i++) {
    for (let j = 0; j < i; j++) {
      const information = alone[i] + alone[j] - base - probes.entropy(key | (1 << columns[i]) | (1 << columns[j]));
      shared[i] += information;
      shared[j] += information;
    }
  }
  return [...columns.keys()].sort((i, j) => shared[j] - shared[i]).map((i) => columns[i]);
}

function members(set: ColumnSet): number[] {
  const columns: number[] = [];
  for (let bits = set; bits !== 0; bits &= bits - 1) columns.push(31 - Math.clz32(bits & -bits));
  return columns;
}

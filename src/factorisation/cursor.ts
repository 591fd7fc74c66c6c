/** Enumeration with constant delay (section 2). */
import { type FNode, isHiddenNode, nodeOf } from '../ftree/ftree.js';
import type { Dictionary } from '../values/dictionary.js';
import { branchOf, type Factorisation, unionsAt } from './factorisation.js';
import { rowFinder } from './kth-row.js';
import { entryAt, type LevelPlan, planLevels } from './levels.js';
import type { RowCursor, Rows, SortKey } from './rows.js';
import { tallyOf } from './tally.js';
import { asDoubles } from './weights.js';

export function openCursor(rows: Rows): RowCursor {
  return new Odometer(rows);
}

interface Count {
  readonly links: Int32Array | null;
  readonly counts: Float64Array;
}

/** One node, and the entry of it that the current row has. */
interface Level {
  readonly parent: number;
  readonly key: SortKey | null;
  readonly links: Int32Array | null;
  readonly offsets: Int32Array | null;
  readonly values: Int32Array;
  readonly nullCode: number;
  readonly columns: number[];
  /** The hidden counts that hang under it. */
  readonly counts: readonly Count[];
  /** The first column shown by this level or a later one. */
  firstColumn: number;
  start: number;
  end: number;
  position: number;
  entry: number;
  /** The product of the counts of this level and those before it. */
  repeats: number;
}

const NO_VALUES = new Int32Array(0);
const MAX_REPEATS = Number.MAX_SAFE_INTEGER;

class Odometer implements RowCursor {
  readonly dictionaries: readonly Dictionary[];
  readonly codes: Int32Array;
  repeats = 1;
  readonly #levels: Level[] = [];
  #rootRepeats = 1;
  /** Rows still to come. Rounded only when there are more than anyone can read. */
  #left: number;
  #started = false;

  constructor(rows: Rows) {
    const { factorisation, columns } = rows;
    this.dictionaries = columns.map(({ attribute }) => unionsAt(factorisation, attribute).dictionary);
    this.codes = new Int32Array(columns.length);
    this.#left = Number(rows.count);
    if (rows.count === 0n) return;
    const plan = planLevels(rows);
    this.#levels = levelsOf(rows, plan);
    this.#rootRepeats = productAt(countsAmong(factorisation, factorisation.ftree.roots), 0);
    const place = rows.offset > 0n ? rowFinder(factorisation, plan)(rows.offset) : null;
    this.repeats = this.#rootRepeats;
    for (const [i, level] of this.#levels.entries()) {
      this.#enter(level);
      level.position = place?.positions[i] ?? 0;
      this.repeats = this.#show(level, this.repeats);
    }
    if (place !== null) this.repeats = Number(place.repeats);
  }

  next(): number {
    if (this.#left === 0) return -1;
    let changed = 0;
    let repeats = this.repeats;
    if (this.#started) {
      const levels = this.#levels;
      let turning = levels.length - 1;
      while (turning >= 0 && levels[turning].position + 1 === levels[turning].end - levels[turning].start) turning--;
      if (turning < 0) return -1;
      levels[turning].position++;
      changed = levels[turning].firstColumn;
      repeats = this.#show(levels[turning], turning === 0 ? this.#rootRepeats : levels[turning - 1].repeats);
      for (let later = turning + 1; later < levels.length; later++) {
        this.#enter(levels[later]);
        repeats = this.#show(levels[later], repeats);
      }
    }
    this.#started = true;
    this.repeats = Math.min(repeats, this.#left, MAX_REPEATS);
    this.#left = Math.max(0, this.#left - repeats);
    return changed;
  }

  extendRun(run: Int32Array, at: number): number {
    const levels = this.#levels;
    const level = levels[levels.length - 1];
    if (this.#left === 0 || level.key !== null || level.firstColumn !== this.codes.length - 1) return at;
    const { values, counts } = level;
    const above = levels.length === 1 ? this.#rootRepeats : levels[levels.length - 2].repeats;
    const limit = Math.min(run.length, at + this.#left);
    let end = at;
    let entry = level.entry + 1;
    for (; entry < level.end; entry++) {
      const stop = end + above * productAt(counts, entry);
      if (stop > limit) break;
      for (const code = values[entry]; end < stop; end++) run[end] = code;
    }
    if (end === at) return at;
    level.position = entry - 1 - level.start;
    this.repeats = this.#show(level, above);
    this.#left -= end - at;
    return end;
  }

  /** Moves to the start of the union under the parent's current entry. */
  #enter(level: Level): void {
    const above = level.parent < 0 ? 0 : this.#levels[level.parent].entry;
    const union = level.links === null ? above : level.links[above];
    level.start = level.offsets === null ? union : level.offsets[union];
    level.end = level.offsets === null ? union + 1 : level.offsets[union + 1];
    level.position = 0;
  }

  /** Puts the entry at the level's position into the row. Returns `repeats` times its counts. */
  #show(level: Level, repeats: number): number {
    const { key, start, end, position, values, columns } = level;
    const entry =
      key === null ? start + position : entryAt(key, start, end, values[end - 1] === level.nullCode, position);
    level.entry = entry;
    for (let i = 0; i < columns.length; i++) this.codes[columns[i]] = values[entry];
    level.repeats = level.counts.length === 0 ? repeats : repeats * productAt(level.counts, entry);
    return level.repeats;
  }
}

function levelsOf({ factorisation, columns }: Rows, plan: readonly LevelPlan[]): Level[] {
  const shown = new Map<FNode, number[]>(plan.map(({ node }) => [node, []]));
  for (const [i, { attribute }] of columns.entries()) shown.get(nodeOf(factorisation.ftree, attribute))?.push(i);
  const levels = plan.map(({ node, parent, key }): Level => {
    const { unions, links } = branchOf(factorisation, node);
    const showing = shown.get(node) ?? [];
    return {
      parent,
      key,
      links,
      offsets: unions.offsets,
      values: key !== null || showing.length > 0 ? unions.values : NO_VALUES,
      nullCode: key === null ? -1 : unions.dictionary.size,
      columns: showing,
      counts: countsAmong(factorisation, node.children),
      firstColumn: showing[0] ?? columns.length,
      start: 0,
      end: 0,
      position: 0,
      entry: 0,
      repeats: 1,
    };
  });
  for (let i = levels.length - 2; i >= 0; i--) {
    levels[i].firstColumn = Math.min(levels[i].firstColumn, levels[i + 1].firstColumn);
  }
  return levels;
}

function countsAmong(input: Factorisation, nodes: readonly FNode[]): Count[] {
  return nodes.filter(isHiddenNode).flatMap((node) => {
    const { unions, links } = branchOf(input, node);
    const { counts } = tallyOf(unions);
    return counts === null ? [] : [{ links, counts: asDoubles(counts) }];
  });
}

function productAt(factors: readonly Count[], entry: number): number {
  let product = 1;
  for (let i = 0; i < factors.length; i++) {
    const { links, counts } = factors[i];
    product *= counts[links === null ? entry : links[entry]];
  }
  return product;
}

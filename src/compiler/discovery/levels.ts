/**
 * A table sorted in one column order, seen as a trie: one level for each column, with one union for each distinct
 * combination of the columns before it. "Row" here means a distinct row, by its place in the sorted order.
 */
import { branchOf, type Factorisation, type Unions } from '../../factorisation/factorisation.js';
import { ascending, gather, spread } from '../../factorisation/indexes.js';
import { numberUnions } from '../../factorisation/minimise.js';
import type { Bounded } from '../../factorisation/numbering.js';
import { tallyOf } from '../../factorisation/tally.js';
import { isHiddenNode, nodesOf, visible } from '../../ftree/ftree.js';

export class Level {
  /** The first row of each union, then the number of rows. */
  readonly unionRows: Int32Array;
  /** For each union, a number that it shares with just the unions of the same values and factors. */
  readonly contents: Bounded;
  /** False if the columns before this one determine it. */
  readonly branches: boolean;
  /** Every code is below this. */
  readonly bound: number;
  #codes: Int32Array | null = null;

  constructor(
    readonly unions: Unions,
    /** The first row of each entry, then the number of rows. */
    readonly entryRows: Int32Array,
    /** For each entry, its factor in the multiplicity of the rows under it. Null if all are 1. */
    readonly factors: Int32Array | null,
  ) {
    this.branches = unions.offsets !== null;
    this.bound = unions.dictionary.size + 1;
    this.unionRows = unions.offsets === null ? entryRows : gather(entryRows, unions.offsets);
    if (unions.offsets === null && factors === null) {
      this.contents = { items: unions.values, bound: this.bound };
    } else {
      const { numbers, firsts } = numberUnions(unions, factors === null ? [] : [factors]);
      this.contents = { items: numbers, bound: firsts.length };
    }
  }

  /** The column's code in each row. */
  get codes(): Int32Array {
    this.#codes ??= perRow(this.unions.values, this.entryRows);
    return this.#codes;
  }

  codesAt(rows: Int32Array): Bounded {
    return { items: gather(this.codes, rows), bound: this.bound };
  }
}

/** Repeats each item for the rows of its run. */
export function perRow(items: Int32Array, runs: Int32Array): Int32Array {
  return spread(items, runs[items.length] === items.length ? null : runs);
}

/**
 * The levels of `path`, which is what `factoriseTable` makes of a table with rows.
 *
 * Each union hands the greatest common divisor of its multiplicities up to the entry above it. That splits every
 * multiplicity into one factor for each level, in such a way that if the multiplicities are a product over the
 * branches of an f-tree, a level's factors depend only on its ancestors there.
 */
export function levelsOf(path: Factorisation): Level[] {
  const nodes = nodesOf(path.ftree);
  const count = nodes.find(isHiddenNode);
  const counts = count && tallyOf(branchOf(path, count).unions).counts;
  let multiplicities: Int32Array | null = counts ? new Int32Array(counts as Float64Array) : null;
  const levels: Level[] = [];
  for (const [depth, node] of [...visible(nodes).entries()].reverse()) {
    const { unions } = branchOf(path, node);
    let factors: Int32Array | null = null;
    if (multiplicities !== null && (depth === 0 || unions.offsets !== null)) {
      factors = multiplicities;
      multiplicities = depth > 0 ? divideOut(factors, unions.offsets as Int32Array) : null;
      if (allOnes(factors)) factors = null;
    }
    levels.push(new Level(unions, levels.at(-1)?.unionRows ?? ascending(unions.entryCount + 1), factors));
  }
  return levels.reverse();
}

/** Divides each union's numbers, in place, by their greatest common divisor, and returns the divisors. */
function divideOut(numbers: Int32Array, offsets: Int32Array): Int32Array {
  const divisors = new Int32Array(offsets.length - 1);
  for (let union = 0; union < divisors.length; union++) {
    const end = offsets[union + 1];
    let divisor = 0;
    for (let entry = offsets[union]; entry < end && divisor !== 1; entry++) divisor = gcd(numbers[entry], divisor);
    if (divisor > 1) for (let entry = offsets[union]; entry < end; entry++) numbers[entry] /= divisor;
    divisors[union] = divisor;
  }
  return divisors;
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

function allOnes(numbers: Int32Array): boolean {
  for (let i = 0; i < numbers.length; i++) if (numbers[i] !== 1) return false;
  return true;
}

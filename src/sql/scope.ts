import { suggestion } from '../errors/nearest-name.js';
import { nameKey } from '../values/names.js';
import { fail } from './syntax.js';
import type { Term } from './term.js';

export interface NamedTerm {
  readonly name: string;
  readonly term: Term;
}

/** A table, subquery or named join in FROM. A subquery may have no name. */
export interface Range {
  readonly name: string | null;
  readonly columns: readonly NamedTerm[];
}

/** The names that a FROM clause, or one side of a join, brings into view. */
export class Scope {
  readonly ranges: readonly Range[];
  /** What `*` gives and bare names find: a column of USING is here once. */
  readonly columns: readonly NamedTerm[];

  constructor(ranges: readonly Range[], columns: readonly NamedTerm[]) {
    this.ranges = ranges;
    this.columns = columns;
  }

  /** Throws if the name fits more than one column. */
  find(table: string | undefined, name: string): NamedTerm | undefined {
    const found =
      table === undefined
        ? named(this.columns, name)
        : this.rangesNamed(table).flatMap(({ columns }) => named(columns, name));
    if (found.length <= 1) return found[0];
    const tables = new Set(this.#tablesWith(name));
    const remedy =
      table === undefined && tables.size > 1
        ? `Write ${[...tables]
            .slice(0, 5)
            .map((other) => `${other}.${name}`)
            .join(' or ')}.`
        : 'Give each table its own alias.';
    return fail('AMBIGUOUS_COLUMN', `The column "${name}" is ambiguous: more than one table has it. ${remedy}`);
  }

  rangesNamed(table: string): readonly Range[] {
    return named(this.ranges, table);
  }

  unknownTable(table: string): never {
    const names = this.ranges.flatMap(({ name }) => name ?? []);
    return fail('UNKNOWN_TABLE', `There is no table or alias "${table}" in FROM.${advice(table, names, 'It has')}`);
  }

  unknownColumn(table: string | undefined, name: string, aliases: readonly string[] = []): never {
    if (table === undefined) {
      const names = [...this.columns.map((column) => column.name), ...aliases];
      const remedy =
        advice(name, names, 'Text goes in single quotes. The columns are') || ' Text goes in single quotes.';
      fail('UNKNOWN_COLUMN', `There is no column "${name}".${remedy}`);
    }
    const [range = this.unknownTable(table)] = this.rangesNamed(table);
    const [other] = this.#tablesWith(name);
    const names = range.columns.map((column) => column.name);
    const remedy = other === undefined ? advice(name, names, 'Its columns are') : ` Did you mean "${other}.${name}"?`;
    return fail('UNKNOWN_COLUMN', `"${table}" has no column "${name}".${remedy}`);
  }

  #tablesWith(name: string): string[] {
    return this.ranges.flatMap((range) =>
      range.name !== null && named(range.columns, name).length > 0 ? range.name : [],
    );
  }
}

/** The nearest name, or else the first few. */
export function advice(name: string, names: readonly string[], introduction: string): string {
  if (names.length === 0) return '';
  const listed = `${names.slice(0, 12).join(', ')}${names.length > 12 ? ', …' : '.'}`;
  return suggestion(name, names.slice(0, 10_000)) || ` ${introduction} ${listed}`;
}

type Named = { readonly name: string | null };
const SHORT_LIST = 100;
const indexes = new WeakMap<readonly Named[], Map<string, Named[]>>();

/** Most lists are short and are searched once or twice, so only long ones get an index. */
function named<Item extends Named>(items: readonly Item[], name: string): readonly Item[] {
  const key = nameKey(name);
  if (items.length <= SHORT_LIST) return items.filter((item) => item.name !== null && nameKey(item.name) === key);
  let index = indexes.get(items);
  if (index === undefined) {
    index = new Map();
    for (const item of items) {
      if (item.name === null) continue;
      const same = index.get(nameKey(item.name));
      if (same === undefined) index.set(nameKey(item.name), [item]);
      else same.push(item);
    }
    indexes.set(items, index);
  }
  return (index.get(key) ?? []) as Item[];
}

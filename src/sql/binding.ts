/** The state of binding one statement, and what its parts hand to each other. */
import type { CommonTableExpr, Node } from 'libpg-query';
import { LIMITS } from '../errors/limits.js';
import type { Expression } from '../expressions/expression.js';
import type { SortKey } from '../factorisation/rows.js';
import type { Attribute } from '../ftree/ftree.js';
import { nameKey } from '../values/names.js';
import type { Column } from '../values/value.js';
import type { Grouping } from './grouping.js';
import type { Parameter } from './parameters.js';
import type { Field, Query, Subquery } from './query.js';
import type { NamedTerm, Scope } from './scope.js';
import type { Source } from './source.js';
import { fail, locationOf, stringsOf, TOO_DEEP } from './syntax.js';
import type { Term } from './term.js';

export interface TableSchema {
  readonly name: string;
  readonly columns: readonly Column[];
}

/** A node of the parser's, or a column that `*` stands for. */
export type Syntax = Node | { readonly Starred: NamedTerm & { readonly location: number | undefined } };

export interface RelationColumn extends Field {
  readonly name: string;
  /** A bare NULL, which takes its type from where it is used. */
  readonly untyped?: 'null';
}

/** A bound query. */
export interface Relation {
  readonly query: Query;
  readonly columns: readonly RelationColumn[];
  /** The order of its rows, for an enclosing query that has none of its own. `query` has these attributes too. */
  readonly order: readonly SortKey[];
  /** The equalities with an enclosing query that were taken out of it. `query` has the inner sides too. */
  readonly correlations: readonly { readonly outer: Expression; readonly inner: Field }[];
  /** It is correlated and aggregates with no GROUP BY. `query` lacks its row for keys that match nothing. */
  readonly summarises?: boolean;
}

/** What a query can see beyond its own FROM. */
export interface Environment {
  readonly withQueries: WithQuery | null;
  readonly outer: Clause | null;
}

/** A list, from the innermost. Each query sees those that follow it. */
export interface WithQuery {
  readonly name: string;
  readonly syntax: CommonTableExpr;
  readonly environment: Environment;
  used: boolean;
}

/**
 * What is wanted of a query. For all but `rows` it is a subquery in an expression, and may be correlated.
 *
 * - `exists`: only whether it has rows. `values`: its columns too.
 * - `matches`: only whether its FROM and WHERE have rows.
 * - `unmatched`: its columns, when its FROM and WHERE have no rows.
 */
export type Use = 'rows' | 'exists' | 'values' | 'matches' | 'unmatched';

/** The right side of a LEFT JOIN that has at most one partner for each row. */
export interface Lookup {
  readonly query: Query;
  readonly condition: Expression;
}

export interface SelectItem {
  readonly name: string;
  readonly syntax: Syntax;
  readonly aliased: boolean;
  readonly position: number;
}

/** Where an expression stands. */
export interface Clause {
  readonly binding: Binding;
  readonly environment: Environment;
  readonly scope: Scope;
  /** For messages, such as `WHERE`. */
  readonly name: string;
  /** The select items with an alias, by its key. Only those before `aliasesBefore` are in view. */
  readonly aliases?: ReadonlyMap<string, SelectItem>;
  readonly aliasesBefore?: number;
  /** Present where aggregates are allowed. */
  readonly grouping?: Grouping;
  /** Present where columns of an enclosing query are allowed. Collects their attributes. */
  readonly outerAttributes?: Set<Attribute>;
  /** Present where correlated scalar subqueries are allowed. Collects their joins, before and after grouping. */
  readonly lookups?: { readonly ofRows: Lookup[]; readonly ofGroups: Lookup[] };
  /** Under CASE or COALESCE, where a cast that must fail might never be reached. */
  readonly guarded?: boolean;
}

/** Expressions and queries contain each other. The binder of each reaches the other through these. */
export interface Binders {
  expression(syntax: Syntax, clause: Clause): Term;
  query(syntax: Node, binding: Binding, environment: Environment, use: Use): Relation;
}

/** An attribute costs the binder and the planner several times what a part of an expression does. */
const TERMS_PER_ATTRIBUTE = 5;

export class Binding {
  readonly source: Source;
  readonly parameters: readonly Parameter[];
  readonly tables: ReadonlyMap<string, TableSchema>;
  readonly tablesRead = new Set<string>();
  readonly subqueries: Subquery[] = [];
  lastParameter = 0;
  /** Columns and parts of expressions made so far. */
  terms = 0;
  readonly #binders: Binders;
  /** The last suffix given to each attribute's key. */
  readonly #attributes = new Map<string, number>();
  #depth = 0;
  #now: number | undefined;

  constructor(source: Source, parameters: readonly Parameter[], tables: readonly TableSchema[], binders: Binders) {
    this.source = source;
    this.parameters = parameters;
    this.tables = new Map(tables.map((table) => [nameKey(table.name), table]));
    this.#binders = binders;
  }

  expression(syntax: Syntax, clause: Clause): Term {
    return this.within(syntax, () => this.#binders.expression(syntax, clause));
  }

  query(syntax: Node, environment: Environment, use: Use = 'rows'): Relation {
    return this.within(syntax, () => this.#binders.query(syntax, this, environment, use));
  }

  /** Binds one level deeper. An error with no place yet is given that of `syntax`. */
  within<Result>(syntax: object, bind: () => Result): Result {
    try {
      this.#depth++;
      this.checkDepth(0);
      this.spend(1);
      return bind();
    } catch (error) {
      throw this.source.place(error, locationOf(syntax));
    } finally {
      this.#depth--;
    }
  }

  /** Throws unless there is room for this many more levels. */
  checkDepth(levels: number): void {
    if (this.#depth + levels > LIMITS.sqlNesting) fail('LIMIT_EXCEEDED', TOO_DEEP);
  }

  /** Aliases, WITH queries and BETWEEN are written out at each use, so short SQL can stand for a huge query. */
  spend(terms: number): void {
    this.terms += terms;
    if (this.terms <= LIMITS.sqlTerms) return;
    fail(
      'LIMIT_EXCEEDED',
      `The query is past the limit of ${LIMITS.sqlTerms.toLocaleString('en')} columns and expressions, counting each ` +
        'use of an alias or WITH query. Import long lists as tables, and compile parts that are used often.',
    );
  }

  /** Binds an operand that will stand in the query `uses` times. */
  repeated<Result>(uses: number, bind: () => Result): Result {
    const before = this.terms;
    const result = bind();
    this.spend((this.terms - before) * (uses - 1));
    return result;
  }

  /** A new attribute: the name if it is free, else with its table, else with a number. */
  attribute(name: string, table?: string | null): Attribute {
    this.spend(TERMS_PER_ATTRIBUTE);
    const free = (candidate: string): boolean => !this.#attributes.has(nameKey(candidate));
    // The engine's own attributes start with NUL or #.
    const usable = (candidate: string): string =>
      candidate[0] === '\0' || candidate[0] === '#' ? `_${candidate}` : candidate;
    const stem = usable(free(usable(name)) || !table ? name : `${table}.${name}`);
    let attribute = stem;
    let suffix = this.#attributes.get(nameKey(stem)) ?? 0;
    while (!free(attribute)) attribute = `${stem}_${++suffix}`;
    this.#attributes.set(nameKey(attribute), 0).set(nameKey(stem), suffix);
    return attribute;
  }

  names(nodes: readonly Node[] | undefined): string[] {
    return stringsOf(nodes).map((name) => this.source.name(name));
  }

  /** Microseconds since 1970, the same throughout the statement. */
  get now(): number {
    this.#now ??= Date.now() * 1000;
    return this.#now;
  }

  get readsClock(): boolean {
    return this.#now !== undefined;
  }
}

export function checkColumnCount(count: number): void {
  if (count <= LIMITS.columns) return;
  fail('LIMIT_EXCEEDED', `This has ${count} columns, past the limit of ${LIMITS.columns}. Select fewer.`);
}

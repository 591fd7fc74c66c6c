/**
 * The logical query: relational algebra on bags, with names resolved, parameters filled in and types checked.
 * Each attribute is defined once in a whole statement, so a table or WITH query that is used twice has two sets.
 * Attributes are what `explain` shows, so they read well: `symbol`, or `g.gene_id` where the bare name repeats.
 */
import type { Expression } from '../expressions/expression.js';
import type { OutputColumn, SortKey } from '../factorisation/rows.js';
import type { Attribute } from '../ftree/ftree.js';
import type { ColumnType, Value } from '../values/value.js';

export interface Statement {
  readonly query: Query;
  /** The result's columns, with unique names. `query` may have further attributes, which it sorts by. */
  readonly columns: readonly OutputColumn[];
  /** What `subquery` expressions refer to, at any depth. */
  readonly subqueries: readonly Subquery[];
  /** The stored names of all tables read, each once. */
  readonly tables: readonly string[];
  /** The time of binding is among its constants. */
  readonly readsClock: boolean;
}

export type Query =
  Scan | Values | Product | Filter | Project | OuterJoin | Aggregate | Distinct | Order | SetOperation;

export interface Field {
  readonly attribute: Attribute;
  readonly type: ColumnType;
}

export interface Definition {
  readonly attribute: Attribute;
  readonly expression: Expression;
}

export interface Scan {
  readonly kind: 'scan';
  readonly table: string;
  /** Every stored column, and the attribute that stands for it here. */
  readonly columns: readonly OutputColumn[];
}

/** Literal rows. A SELECT with no FROM reads one row of no fields. */
export interface Values {
  readonly kind: 'values';
  readonly fields: readonly Field[];
  readonly rows: readonly (readonly Value[])[];
}

/** An inner join is a filter on a product. */
export interface Product {
  readonly kind: 'product';
  readonly inputs: readonly Query[];
}

export interface Filter {
  readonly kind: 'filter';
  readonly input: Query;
  readonly condition: Expression;
}

/** Has exactly these attributes. One that passes a column through unchanged keeps that column's attribute. */
export interface Project {
  readonly kind: 'project';
  readonly input: Query;
  readonly definitions: readonly Definition[];
}

/** A RIGHT JOIN is a LEFT JOIN with its sides exchanged. */
export interface OuterJoin {
  readonly kind: 'outer-join';
  readonly full: boolean;
  readonly left: Query;
  readonly right: Query;
  readonly condition: Expression;
}

/** Has the attributes of its groups and calls. A group that is a bare column keeps that column's attribute. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: Query;
  readonly groups: readonly Definition[];
  readonly calls: readonly AggregateCall[];
}

export interface AggregateCall extends Field {
  readonly name: 'count' | 'sum' | 'avg' | 'min' | 'max';
  /** Null for `count(*)`. An integer or a real for `sum` and `avg`. */
  readonly argument: Expression | null;
  readonly distinct: boolean;
  readonly filter: Expression | null;
}

export interface Distinct {
  readonly kind: 'distinct';
  readonly input: Query;
}

/** ORDER BY, OFFSET and LIMIT. The order reaches the user only if this is the top of the statement's query. */
export interface Order {
  readonly kind: 'order';
  readonly input: Query;
  readonly keys: readonly SortKey[];
  readonly offset: bigint;
  readonly limit: bigint | null;
}

/** Field `i` comes from `leftAttributes[i]` and `rightAttributes[i]`, which both have its type. They may repeat. */
export interface SetOperation {
  readonly kind: 'set-operation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly left: Query;
  readonly right: Query;
  readonly fields: readonly Field[];
  readonly leftAttributes: readonly Attribute[];
  readonly rightAttributes: readonly Attribute[];
}

/**
 * A query inside an expression, with its correlating equalities taken out. The expression's operand `i` is the
 * outer side of an equality whose inner side is `keys[i]`, of the same type. Keys may repeat.
 *
 * - `scalar`: no operands and one key, whose value in the only row is the expression's.
 * - `exists`: true if some row equals the operands in every key, else false.
 * - `in`: the last key and operand are the value sought, with SQL's rules for NULL. Any before it correlate.
 */
export interface Subquery {
  readonly kind: 'scalar' | 'exists' | 'in';
  readonly query: Query;
  readonly keys: readonly Attribute[];
}

export function fieldsOf(query: Query): Field[] {
  const defined = ({ attribute, expression }: Definition): Field => ({ attribute, type: expression.type });
  switch (query.kind) {
    case 'scan':
      return [...query.columns];
    case 'values':
    case 'set-operation':
      return [...query.fields];
    case 'product':
      return query.inputs.flatMap(fieldsOf);
    case 'outer-join':
      return [...fieldsOf(query.left), ...fieldsOf(query.right)];
    case 'project':
      return query.definitions.map(defined);
    case 'aggregate':
      return [...query.groups.map(defined), ...query.calls];
    case 'filter':
    case 'distinct':
    case 'order':
      return fieldsOf(query.input);
  }
}

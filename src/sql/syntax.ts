/** Reading the parser's tree. It accepts all of PostgreSQL, so whatever the binder does not read must be refused. */
import type { Node } from 'libpg-query';
import { type ErrorCode, FdbError } from '../errors/fdb-error.js';
import { LIMITS } from '../errors/limits.js';

/** The error gains its place in the SQL on the way out of the binder. */
export function fail(code: ErrorCode, message: string): never {
  throw new FdbError(code, message);
}

export function unsupported(what: string, remedy = 'docs/sql.md lists what is.'): never {
  return fail('UNSUPPORTED', `${what} is not supported. ${remedy}`);
}

export const TOO_DEEP = `The SQL is nested past the limit of ${LIMITS.sqlNesting} levels. Split the query, and compile its parts.`;

const NAMES: Readonly<Record<string, readonly [what: string, remedy?: string]>> = {
  over: ['A window function (OVER)', 'Join with a grouped subquery instead.'],
  windowClause: ['A window definition (WINDOW)', 'Join with a grouped subquery instead.'],
  recursive: ['Recursion (WITH RECURSIVE)', 'Write one join for each step.'],
  intoClause: ['SELECT INTO', 'Use compile to store a result.'],
  lockingClause: ['Locking (FOR UPDATE, FOR SHARE)', 'Leave it out: stored data never changes.'],
  agg_order: ['ORDER BY or WITHIN GROUP in an aggregate'],
  func_variadic: ['VARIADIC'],
  lateral: ['LATERAL', 'Use a join.'],
  catalogname: ['A schema name', 'Name the table alone, in double quotes if it has a dot.'],
  schemaname: ['A schema name', 'Name the table alone, in double quotes if it has a dot.'],
  join_using_alias: ['An alias after USING'],
  search_clause: ['SEARCH'],
  cycle_clause: ['CYCLE'],
  useOp: ['ORDER BY with USING', 'Use ASC or DESC.'],
  arrayBounds: ['An array type'],
  A_ArrayExpr: ['An array'],
  A_Indirection: ['A subscript or field selection'],
  CollateClause: ['COLLATE', 'Text sorts by code point; lower() ignores case.'],
  GroupingFunc: ['GROUPING'],
  GroupingSet: ['Grouping by ROLLUP, CUBE or GROUPING SETS', 'Use UNION ALL of one query for each grouping.'],
  NamedArgExpr: ['A named argument'],
  RangeFunction: ['A function in FROM', 'Import the data as a table, or use VALUES.'],
  RangeTableSample: ['TABLESAMPLE', 'Use --sample.'],
  RowExpr: ['A row value outside a comparison'],
  SetToDefault: ['DEFAULT'],
};

/** Refuses a kind of node, or a field of one, by the name that it has in SQL. */
export function refuse(kindOrField: string): never {
  if (kindOrField.endsWith('Stmt')) refuseStatement(kindOrField.slice(0, -4));
  if (Object.hasOwn(NAMES, kindOrField)) unsupported(...NAMES[kindOrField]);
  return unsupported(/^(Json|Xml)/.exec(kindOrField)?.[0].toUpperCase() ?? `The construct ${kindOrField}`);
}

export function refuseStatement(keyword: string): never {
  return unsupported(
    keyword.toUpperCase(),
    'A query only reads, with SELECT. Use import, compile and drop to change a store, and explain to see a plan.',
  );
}

/** Refuses every field of a node but these and its location. */
export function allowOnly<Fields extends object>(node: Fields, ...fields: (keyof Fields)[]): void {
  for (const field in node) if (field !== 'location' && !fields.includes(field)) refuse(field);
}

export function kindOf(node: object): string {
  return Object.keys(node)[0];
}

/** Where a node starts, or else where its first part with a location does. */
export function locationOf(node: unknown): number | undefined {
  if (typeof node !== 'object' || node === null) return undefined;
  if ('location' in node && typeof node.location === 'number' && node.location >= 0) return node.location;
  for (const part of Object.values(node)) {
    const location = locationOf(part);
    if (location !== undefined) return location;
  }
  return undefined;
}

/** The parts of a dotted name or a list of names. A star is the empty string, which no name can be. */
export function stringsOf(nodes: readonly Node[] | undefined): string[] {
  return (nodes ?? []).map((node) => ('String' in node ? (node.String.sval ?? '') : ''));
}

export function itemsOf(node: Node): Node[] {
  return 'List' in node ? (node.List.items ?? []) : refuse(kindOf(node));
}

/** The value of a literal that is a small integer. */
export function smallInteger(node: object): number | undefined {
  const literal = (node as Extract<Node, { A_Const: unknown }>).A_Const?.ival;
  return literal && (literal.ival ?? 0);
}

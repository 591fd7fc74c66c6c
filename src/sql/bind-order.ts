import type { Node, SelectStmt } from 'libpg-query';
import { present } from '../errors/fdb-error.js';
import type { Expression } from '../expressions/expression.js';
import { expressionKey } from '../expressions/text.js';
import type { SortKey } from '../factorisation/rows.js';
import { nameKey } from '../values/names.js';
import { partsOf } from './bind-column.js';
import type { Clause } from './binding.js';
import { beside, shown } from './coerce.js';
import type { Projection } from './projection.js';
import type { Query } from './query.js';
import { type NamedTerm, Scope } from './scope.js';
import { isAll, itemAt } from './select-items.js';
import { allowOnly, fail, kindOf, refuse, unsupported } from './syntax.js';
import { cast, decimalOf, digitsAt, evaluate, type Term } from './term.js';

export interface Output extends NamedTerm {
  readonly aliased?: boolean;
}

export interface Page {
  readonly offset: bigint;
  readonly limit: bigint | null;
}

/** Binds ORDER BY, and adds what it sorts by to the projection. With `distinct`, that must follow from the outputs. */
export function bindOrder(
  sorts: readonly Node[],
  outputs: readonly Output[],
  projection: Projection,
  distinct: boolean,
  clause: Clause,
): SortKey[] {
  const keys = new Map<string, SortKey>();
  for (const sort of sorts) {
    if (!('SortBy' in sort)) refuse(kindOf(sort));
    clause.binding.within(sort, () => {
      allowOnly(sort.SortBy, 'node', 'sortby_dir', 'sortby_nulls');
      const descending = sort.SortBy.sortby_dir === 'SORTBY_DESC';
      const nullsFirst = sort.SortBy.sortby_nulls === 'SORTBY_NULLS_FIRST';
      for (const expression of sortedBy(present(sort.SortBy.node, 'sort key'), outputs, clause)) {
        if (expression.kind === 'constant') continue;
        if (distinct && !projection.determines(expression)) {
          fail(
            'BAD_QUERY',
            `With DISTINCT, ORDER BY needs selected values, which ${shown(expression)} is not. Select it too.`,
          );
        }
        const { attribute } = projection.add(expression, shown(expression));
        if (!keys.has(attribute)) keys.set(attribute, { attribute, descending, nullsFirst });
      }
    });
  }
  return [...keys.values()];
}

export function bindPage(syntax: SelectStmt, { binding, environment }: Pick<Clause, 'binding' | 'environment'>): Page {
  if (syntax.limitOption === 'LIMIT_OPTION_WITH_TIES') {
    binding.within(syntax.limitCount ?? {}, () => unsupported('FETCH WITH TIES', 'Use LIMIT.'));
  }
  const count = (name: string, node: Node | undefined): bigint | null => {
    if (node === undefined) return null;
    const subqueries = binding.subqueries.length;
    const term = binding.expression(node, { binding, environment, scope: new Scope([], []), name });
    return binding.within(node, () => {
      if (binding.subqueries.length > subqueries) unsupported(`A subquery in ${name}`, 'Use a parameter.');
      return rowCount(name, term);
    });
  };
  return { limit: count('LIMIT', syntax.limitCount), offset: count('OFFSET', syntax.limitOffset) ?? 0n };
}

/** An order with no page is left to the top of the statement, where alone it matters. */
export function paged(input: Query, keys: readonly SortKey[], page: Page): Query {
  return page.limit === null && page.offset === 0n ? input : { kind: 'order', input, keys, ...page };
}

function rowCount(name: string, term: Term): bigint | null {
  const number = beside(term, 'integer');
  const exact = decimalOf(number);
  if (exact !== undefined || number.type === 'real') {
    const value = evaluate(exact ? digitsAt(exact, 0) : cast(number, 'integer')) as number | bigint | null;
    if (value === null || value >= 0) return value === null ? null : BigInt(value);
  }
  return fail('BAD_QUERY', `${name} is ${shown(term)}, but needs a number of rows: zero or more.`);
}

/** A bare name is an output's before it is a column's, and an alias before any other output's. */
function sortedBy(syntax: Node, outputs: readonly Output[], clause: Clause): Expression[] {
  if (isAll(syntax, clause)) return outputs.map(({ term }) => term);
  const numbered = itemAt(syntax, outputs, clause);
  if (numbered !== undefined) return [numbered.term];
  if ('A_Const' in syntax || 'ParamRef' in syntax) {
    fail('BAD_QUERY', 'ORDER BY a value has no effect. Name a column, without single quotes, or give its position.');
  }
  const { table, name } = 'ColumnRef' in syntax ? partsOf(syntax.ColumnRef, clause) : {};
  const named = name && table === undefined ? outputs.filter((output) => nameKey(output.name) === nameKey(name)) : [];
  const found = named.some(({ aliased }) => aliased) ? named.filter(({ aliased }) => aliased) : named;
  if (new Set(found.map(({ term }) => expressionKey(term))).size > 1) {
    fail('AMBIGUOUS_COLUMN', `More than one select item is called "${name}". Give its position, or its table too.`);
  }
  return [found[0]?.term ?? clause.binding.expression(syntax, clause)];
}

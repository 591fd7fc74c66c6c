import { FdbError } from '../errors/fdb-error.js';
import { bindExpression } from './bind-expression.js';
import { bindQuery } from './bind-query.js';
import { Binding, type Relation, type TableSchema } from './binding.js';
import type { Parameter } from './parameters.js';
import { parseSql } from './parse.js';
import type { Statement } from './query.js';
import { TOO_DEEP } from './syntax.js';

export type { Parameter };

/** Turns one SELECT statement into a logical query over these tables, or throws an FdbError that shows the place. */
export async function bindSql(
  sql: string,
  parameters: readonly Parameter[],
  tables: readonly TableSchema[],
): Promise<Statement> {
  if (!Array.isArray(parameters))
    throw new FdbError('BAD_PARAMETER', 'Give the parameters as an array, with $1 first.');
  const { source, statement } = await parseSql(sql);
  const binding = new Binding(source, parameters, tables, { expression: bindExpression, query: bindQuery });
  let relation: Relation;
  try {
    relation = binding.query(statement, { withQueries: null, outer: null });
  } catch (error) {
    // A caller that is itself deep in the stack, or has a small one, can run out before the limit on nesting.
    if (error instanceof RangeError && /call stack/.test(error.message)) throw new FdbError('LIMIT_EXCEEDED', TOO_DEEP);
    throw source.place(error, 0);
  }
  if (parameters.length > binding.lastParameter) {
    throw new FdbError(
      'BAD_PARAMETER',
      `The SQL has no $${parameters.length}, but a value was given for it. Leave the value out, or use it.`,
    );
  }
  const { query, order: keys } = relation;
  return {
    query:
      keys.length === 0 || query.kind === 'order'
        ? query
        : { kind: 'order', input: query, keys, offset: 0n, limit: null },
    columns: relation.columns.map(({ name, type, attribute }) => ({ name, type, attribute })),
    subqueries: binding.subqueries,
    tables: [...binding.tablesRead],
    readsClock: binding.readsClock,
  };
}

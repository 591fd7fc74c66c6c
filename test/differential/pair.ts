import { join } from 'node:path';
import { Table } from '../../src/execution/table.js';
import { open } from '../../src/index.js';
import { parseDate, parseTimestamp } from '../../src/values/calendar.js';
import { DUCKDB_TYPES, openDuckDb, rowText } from '../support/duckdb.js';
import { tableOf } from '../support/model.js';
import { scratch } from '../support/scratch.js';

const storedType = (type) => (type === 'huge' ? 'integer' : type);

/** A store and a DuckDB database that are given the same tables and asked the same queries. */
export async function openPair() {
  const store = await open(join(scratch(), 'store'), { create: true });
  const duck = await openDuckDb();
  // DuckDB's optimiser has faults of its own, and these tables are too small to need it.
  await duck.run('PRAGMA disable_optimizer');

  async function ask({ sql, compile, explain, options }) {
    if (explain) await store.explain(sql, [], options);
    if (!compile) return store.query(sql, [], options);
    await store.compile('compiled', sql, { ...options, replace: true });
    return store.query('SELECT * FROM compiled');
  }

  return {
    store,

    /** A table is `{ name, columns, rows }`, or `{ name, columns, sql }` to compile it from others. */
    async define({ name, columns, rows, sql, options }) {
      if (sql !== undefined) {
        await duck.run(`CREATE OR REPLACE TABLE ${name} AS SELECT ${columns.map(exactly)} FROM (${sql})`);
        return store.compile(name, sql, { ...options, replace: true });
      }
      const typed = columns.map((column) => ({ name: column.name, type: storedType(column.type) }));
      await duck.create(name, typed, rows);
      return store.import(name, flatTable(typed, rows), { ...options, replace: true });
    },

    /** DuckDB's answer, or null if it has none or the answer is too long to compare. */
    async expected(sql) {
      const answer = await duck.query(sql).catch(() => null);
      return answer !== null && answer.rows.length <= 20_000 ? answer : null;
    },

    /** How our answer differs from `expected`, or null if it does not. */
    async difference(query, expected) {
      let result = null;
      let rows = [];
      try {
        result = await ask(query);
        if (result.count() !== BigInt(expected.rows.length))
          return `rows: ${result.count()}, not ${expected.rows.length}`;
        rows = [...result.tuples()];
      } catch (error) {
        return `error: ${error.code === undefined ? error.stack.split('\n').slice(0, 6).join('\n') : error.message}`;
      }
      const types = result.columns.map(({ type }) => type);
      // DuckDB calls a column integer when it can tell that every value is NULL.
      const typed = (i) => expected.rows.some((row) => row[i] !== null);
      if (types.some((type, i) => type !== expected.types[i] && typed(i)))
        return `types: ${types}, not ${expected.types}`;
      const texts = (all, positions) =>
        all.map((row) =>
          rowText(
            positions.map((i) => row[i]),
            positions.map((i) => types[i]),
          ),
        );
      const everything = [...types.keys()];
      const sortedBy = query.compile ? [] : (query.sortedBy ?? []);
      return (
        firstDifference('rows', texts(rows, everything).sort(), texts(expected.rows, everything).sort()) ??
        firstDifference('order', texts(rows, sortedBy), texts(expected.rows, sortedBy))
      );
    },

    async close() {
      await store.close();
      duck.close();
    },
  };
}

function firstDifference(what, ours, theirs) {
  if (ours.length !== theirs.length) return `${what}: ${ours.length} listed, not ${theirs.length}`;
  const at = ours.findIndex((row, i) => row !== theirs[i]);
  return at < 0 ? null : `${what}: row ${at + 1} is (${ours[at]}), not (${theirs[at]})`;
}

/** DuckDB's own choices, DECIMAL and narrow integers, would change what later queries compute. */
const exactly = ({ name, type }) => `${name}::${type === 'huge' ? 'HUGEINT' : DUCKDB_TYPES[type]} AS ${name}`;

function flatTable(columns, rows) {
  const parse = { date: parseDate, timestamp: parseTimestamp };
  const held = rows.map((row) =>
    row.map((value, i) => (value === null ? null : (parse[columns[i].type]?.(value) ?? value))),
  );
  const names = columns.map(({ name }) => name);
  return new Table(
    tableOf(
      names,
      held,
      columns.map(({ type }) => type),
    ),
    [],
  );
}

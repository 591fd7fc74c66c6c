import { DuckDBInstance, DuckDBTypeId } from '@duckdb/node-api';
import { formatDate, formatTimestamp } from '../../src/values/calendar.js';
import { toInteger } from '../../src/values/value.js';

export const DUCKDB_TYPES = {
  integer: 'BIGINT',
  real: 'DOUBLE',
  text: 'VARCHAR',
  boolean: 'BOOLEAN',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
};

/** DuckDB in memory, as the oracle. Its answers come with the library's types and values. */
export async function openDuckDb() {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  return {
    run: (sql) => connection.run(sql),
    async query(sql) {
      const reader = await connection.runAndReadAll(sql);
      const types = reader.columnTypes().map(({ typeId }) => TYPES.get(typeId) ?? 'integer');
      return { types, rows: reader.getRows().map((row) => row.map((value, i) => publicValue(value, types[i]))) };
    },
    /** `rows` hold the library's values. */
    async create(name, columns, rows) {
      const definitions = columns.map((column) => `"${column.name}" ${DUCKDB_TYPES[column.type]}`);
      const literal = (value) => (value === null ? 'NULL' : `'${String(value).replaceAll("'", "''")}'`);
      await connection.run(`CREATE OR REPLACE TABLE "${name}" (${definitions})`);
      if (rows.length > 0)
        await connection.run(`INSERT INTO "${name}" VALUES ${rows.map((row) => `(${row.map(literal)})`)}`);
    },
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}

const TYPES = new Map([
  [DuckDBTypeId.DOUBLE, 'real'],
  [DuckDBTypeId.FLOAT, 'real'],
  [DuckDBTypeId.DECIMAL, 'real'],
  [DuckDBTypeId.VARCHAR, 'text'],
  [DuckDBTypeId.BOOLEAN, 'boolean'],
  [DuckDBTypeId.DATE, 'date'],
  [DuckDBTypeId.TIMESTAMP, 'timestamp'],
]);

function publicValue(value, type) {
  if (value === null) return null;
  if (type === 'integer') return toInteger(BigInt(value));
  if (type === 'real') return (typeof value === 'number' ? value : Number(String(value))) + 0;
  if (type === 'date') return formatDate(value.days);
  return type === 'timestamp' ? formatTimestamp(value.micros) : value;
}

/** A row as text in which reals have 12 significant digits, for comparing with DuckDB's. */
export function rowText(row, types) {
  const text = (value, i) => {
    if (typeof value === 'string') return JSON.stringify(value);
    return types[i] === 'real' && value !== null ? String(Number(value.toPrecision(12))) : String(value);
  };
  return row.map(text).join(', ');
}

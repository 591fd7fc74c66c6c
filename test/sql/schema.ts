import { bindSql } from '../../src/sql/bind.js';

const table = (name, columns) => ({
  name,
  columns: Object.entries(columns).map(([column, type]) => ({ name: column, type })),
});

export const LONG_NAME = `${'How satisfied were you with the delivery '.repeat(2)}(é)`;

export const TABLES = [
  table('Gene', {
    gene_id: 'integer',
    Symbol: 'text',
    weight: 'real',
    added: 'date',
    seen: 'timestamp',
    coding: 'boolean',
  }),
  table('tag', { gene_id: 'integer', tag: 'text' }),
  table('user', { user: 'text', '#': 'integer', [`${LONG_NAME}1`]: 'integer', [`${LONG_NAME}2`]: 'text', ÉTÉ: 'text' }),
];

export const bind = (sql, ...parameters) => bindSql(sql, parameters, TABLES);

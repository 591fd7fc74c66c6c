import { expect, it } from 'vitest';
import { FdbError } from '../../src/errors/fdb-error.js';
import { bindSql } from '../../src/sql/bind.js';
import { fieldsOf } from '../../src/sql/query.js';
import { tokenise } from '../../src/sql/tokens.js';
import { Choices } from '../differential/choices.js';
import { analytical } from '../differential/random-queries.js';
import { randomTable } from '../differential/random-tables.js';
import { random } from '../support/model.js';
import { long } from '../support/scratch.js';

const FRAGMENTS = [
  ...`* ( ) , . ; :: [ ] $1 $2 $0 NULL ALL DISTINCT NOT - // || ^ ~ @ user "" "\x01" "\x010" '' 'x' '2020-01-01' E'\\xff' U&"\\d800"
    0 -0 1e999 1e-999 0x10 0b2 .5 99999999999999999999999999999999999999999 constructor __proto__ toString é 😀 \ud800 \0 -- /* $$ x'1f'
    current_date current_time localtimestamp(1) DEFAULT LATERAL ONLY NATURAL VARIADIC o0 a x0 t0 x0.* count(*) now() pi() ROW() ()`.split(
    /\s+/,
  ),
  ...[
    "+ INTERVAL '1 day'",
    '- INTERVAL 2 MONTHS',
    '* INTERVAL $1',
    "INTERVAL '1' DAY TO HOUR",
    '::numeric(3, 1)',
    '::date',
    '::interval',
  ],
  ...[
    'OVER ()',
    'FILTER (WHERE true)',
    'GROUP BY ALL',
    'ORDER BY ALL',
    'GROUP BY ()',
    'LIMIT $1',
    'OFFSET 1.5',
    'HAVING true',
    'AS z(p, q)',
  ],
  ...[
    '(VALUES (1), (NULL))',
    '(SELECT 1, 2)',
    '(a, b)',
    '= ANY (ARRAY[])',
    "ESCAPE ''",
    'IS JSON',
    'UNION TABLE t1',
    'WITH t0 AS (TABLE t0)',
  ],
  ...[
    'round',
    'date_part',
    'strftime',
    'repeat',
    'lpad',
    'if',
    'sum',
    'bool_or',
    'concat_ws',
    'TRY_CAST',
    'make_date',
    'date',
    'regexp_replace',
  ],
];

function mutate(sql, source) {
  const tokens = tokenise(sql).map(({ text }) => text);
  for (let changes = 1 + source.below(2); changes > 0; changes--) {
    const at = source.below(tokens.length);
    const from = source.below(tokens.length);
    // Replacing a column more often leaves SQL that parses, and so reaches the binder.
    const column = tokens.indexOf('.', at) - 1;
    source.pick([
      () => tokens.splice(at, 1 + source.below(3)),
      () => tokens.splice(at, source.below(2), source.pick(FRAGMENTS)),
      () => tokens.splice(at, source.below(2), ...tokens.slice(from, from + 1 + source.below(8))),
      () => tokens.splice(at, 1, (tokens[at] ?? '').slice(1) + String.fromCharCode(source.below(256))),
      () => tokens.splice(column, 3, source.pick(FRAGMENTS)),
      () => tokens.splice(column, 3, source.pick(FRAGMENTS)),
      () => tokens.splice(column + 3, 0, source.pick(FRAGMENTS)),
      () =>
        tokens.splice(
          column,
          3,
          source.pick(FRAGMENTS),
          '(',
          ...tokens.slice(column, column + 3),
          source.pick([')', ', 1)', ", 'a', NULL)"]),
        ),
    ])();
  }
  return tokens.join(' ');
}

it('gives a query or an FdbError for mutated SQL', { timeout: 1_800_000 }, async () => {
  const source = random(6);
  const outcomes = {};
  const faults = [];
  let slowest = 0;
  for (let done = 0; done < (long ? 100_000 : 1500); done += 10) {
    const tables = ['t0', 't1'].map((name) => randomTable(Choices.from(source), name));
    const schema = tables.map(({ name, columns }) => ({
      name,
      columns: columns.map((column) => ({ name: column.name, type: column.type.replace('huge', 'integer') })),
    }));
    const original = analytical(Choices.from(source), tables).sql;
    for (let i = 0; i < 10; i++) {
      const sql = mutate(original, source);
      const parameters = sql.includes('$1')
        ? [source.pick([null, 1, 2.5, 'x', '3', '1 day', true, 2n ** 80n, new Date(0)])]
        : [];
      const started = performance.now();
      let outcome = 'bound';
      try {
        const { query, columns } = await bindSql(sql, parameters, schema);
        const fields = new Map(fieldsOf(query).map(({ attribute, type }) => [attribute, type]));
        if (columns.some(({ attribute, type }) => fields.get(attribute) !== type))
          faults.push(`${sql}\nlacks a column`);
      } catch (error) {
        outcome = error.code;
        if (!(error instanceof FdbError)) faults.push(`${sql}\n${error.stack}`);
      }
      slowest = Math.max(slowest, performance.now() - started);
      outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    }
  }
  if (long)
    console.info(outcomes, `slowest ${Math.ceil(slowest)} ms, peak ${process.resourceUsage().maxRSS >> 10} MiB`);
  expect(faults.sort((a, b) => a.length - b.length).slice(0, 5)).toEqual([]);
  expect(process.resourceUsage().maxRSS).toBeLessThan(2 ** 20);
  expect(Object.keys(outcomes)).toEqual(
    expect.arrayContaining(['bound', 'SQL_SYNTAX', 'UNSUPPORTED', 'TYPE_MISMATCH']),
  );
});

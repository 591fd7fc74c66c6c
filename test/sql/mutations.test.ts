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

const list = (text) => text.trim().split(/\s*¦\s*/);

const OPERANDS = list(`
  $1 ¦ $2 ¦ $0 ¦ NULL ¦ user ¦ "\x01" ¦ "\x010" ¦ '' ¦ 'x' ¦ '2020-01-01' ¦ E'\\xff' ¦ U&"\\d800" ¦ x'1f' ¦ 0 ¦ -0 ¦ 1e999 ¦ 1e-999 ¦ 0x10 ¦
  .5 ¦ ${'9'.repeat(50)} ¦ constructor ¦ __proto__ ¦ é😀 ¦ '\ud800' ¦ current_date ¦ current_time ¦ localtimestamp(1) ¦ DEFAULT ¦ o0 ¦ a ¦
  x0 ¦ x0.* ¦ count(*) ¦ now() ¦ pi() ¦ ROW() ¦ ROW(1) ¦ (a, b) ¦ (VALUES (1), (NULL)) ¦ (SELECT 1, 2) ¦ (SELECT a) ¦ (SELECT) ¦
  INTERVAL '1 day' ¦ true ¦ ARRAY[1] ¦ rank() OVER ()`);
const SUFFIXES = list(`
  + INTERVAL '1 day' ¦ - INTERVAL 2 MONTHS ¦ * $1::interval ¦ + INTERVAL '1' DAY TO HOUR ¦ + 2 * - INTERVAL '1.5 years ago' ¦ + NULL ¦
  - $1 ¦ ::numeric(3, 1) ¦ ::numeric(-1) ¦ ::date ¦ ::interval ¦ ::text ¦ ::boolean ¦ // 0 ¦ * 0.1 ¦ % 1.5 ¦ ^ 2 ¦ << 70 ¦ || 1.50 ¦
  ~ '(' ¦ = ANY (ARRAY[]) ¦ LIKE $1 ESCAPE '' ¦ IS JSON ¦ IS UNKNOWN ¦ COLLATE "C" ¦ [1] ¦ IN (NULL, $1) ¦ IN (TABLE t1)`);
const FUNCTIONS = list(`
  round ¦ date_part ¦ strftime ¦ strptime ¦ repeat ¦ lpad ¦ if ¦ sum ¦ avg ¦ bool_or ¦ concat_ws ¦ make_date ¦ date ¦ date_diff ¦
  regexp_replace ¦ greatest ¦ coalesce ¦ mod ¦ chr ¦ epoch_ms ¦ to_timestamp ¦ toString ¦ "add days"`);
const CLAUSES = list(`
  GROUP BY ALL ¦ ORDER BY ALL ¦ GROUP BY () ¦ GROUP BY 1 ¦ ORDER BY count(*) ¦ LIMIT $1 ¦ OFFSET 1.5 ¦ HAVING true ¦ UNION TABLE t1 ¦
  NATURAL JOIN t0 ¦ , t1 z(p, q) ¦ FOR UPDATE`);
const ANYTHING = [
  ...OPERANDS,
  ...SUFFIXES,
  ...CLAUSES,
  ...list(`* ¦ ( ¦ ) ¦ , ¦ . ¦ ; ¦ " ¦ ' ¦ \0 ¦ -- ¦ /* ¦ $$ ¦ NOT ¦ DISTINCT`),
];

/** Most changes keep to the grammar, so that the SQL gets past the parser and reaches the binder. */
function mutate(sql, source) {
  const tokens = tokenise(sql).map(({ text }) => text);
  const anywhere = () => source.below(tokens.length);
  const placeOf = (wanted) => source.pick([...tokens.keys()].filter((i) => tokens[i] === wanted)) ?? tokens.length;
  const operand = () => source.pick(OPERANDS);
  const blind = [
    () => tokens.splice(anywhere(), 1 + source.below(3)),
    () => tokens.splice(anywhere(), source.below(2), source.pick(ANYTHING)),
    () => tokens.splice(anywhere(), source.below(2), ...tokens.slice(anywhere()).slice(0, 1 + source.below(8))),
    () => tokens.splice(anywhere(), 1, tokens[anywhere()] + String.fromCharCode(source.below(256))),
  ];
  const grammatical = [
    () => tokens.splice(placeOf('.') - 1, 3, `${operand()} ${source.pick(['', source.pick(SUFFIXES)])}`),
    () => tokens.splice(placeOf('.') + 2, 0, source.pick(SUFFIXES)),
    () => {
      const at = placeOf('.') - 1;
      const args = Array.from({ length: source.below(4) }, () =>
        source.pick([tokens.slice(at, at + 3).join(''), operand()]),
      );
      tokens.splice(at, 3, `${source.pick(FUNCTIONS)}(${args})`);
    },
    () => tokens.splice(source.pick([tokens.length, placeOf(')')]), 0, source.pick(CLAUSES)),
  ];
  for (let changes = source.pick([1, 1, 2, 3]); changes > 0; changes--)
    source.pick(source.below(4) === 0 ? blind : grammatical)();
  return tokens.join(' ');
}

it('gives a query or an FdbError for mutated SQL', { timeout: 1_800_000 }, async () => {
  const source = random(6);
  const outcomes = {};
  const faults = [];
  let slowest = 0;
  for (let done = 0; done < (long ? 100_000 : 300); done += 10) {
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

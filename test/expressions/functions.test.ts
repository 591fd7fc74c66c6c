import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { compileExpression } from '../../src/expressions/evaluate.js';
import { expressionKey, expressionText } from '../../src/expressions/text.js';
import { bindSql } from '../../src/sql/bind.js';
import { parseDate, parseTimestamp } from '../../src/values/calendar.js';
import { publicValue } from '../../src/values/display.js';
import { openDuckDb, rowText } from '../support/duckdb.js';

const INTEGERS = [null, 0, 1, -1, 2, -2, 3, 7, -7, 35];
const REALS = [null, 0, 0.5, -0.5, 1, 1.5, 2.5, -2.5, 2.675, 1234.5678, 1e-5, 1e15, Infinity, -Infinity, Number.NaN];
const TEXTS = [null, '', 'a', 'Hello', ' a,b,,c\u00a0', 'aaa', ',', 'héllo😀!', 'ΑΣ ßİ', 'e\u0301x', '\uffee'];
const PATTERNS = [
  null,
  '',
  '%',
  '_',
  'a%',
  '%a',
  '%a%a%',
  '_%_',
  'h_llo_!',
  '%😀_',
  '%__',
  'hello',
  '%l_o%',
  'a!%',
  '%!,%',
];
const DATES = [null, '2020-02-29', '2021-01-03', '2021-01-31', '2018-12-31', '2000-01-01', '1969-12-31', '1600-03-01'];
const TIMESTAMPS = [
  null,
  '2020-02-29T00:00:00',
  '2021-01-31T13:20:30.5',
  '2021-02-01T00:59:59.999999',
  '1969-07-20T20:17:40',
];
const SPELLINGS = [
  ...['12', ' -12 ', '+5', '2.5', '-2.5', '.5', '1.', '1e2', '0x1f', '1_000', '', 'x', '1,5', '9007199254740993'],
  ...['NaN', 't', 'TRUE', 'no', 'on', '0'],
  ...['2021-02-03', '2021/2/3', '2021-02-30', '2021-02-03 04:05', '2021-02-03T04:05:06.1234567', '03/04/2021'],
];

/** An expression is tried on every combination of the values of the columns that it names. */
const COLUMNS = {
  i: ['integer', INTEGERS],
  j: ['integer', INTEGERS],
  big: ['integer', [9007199254740991, 9007199254740993n, -9007199254740993n, 94906267]],
  x: ['real', REALS],
  y: ['real', REALS],
  s: ['text', TEXTS],
  u: ['text', TEXTS],
  p: ['text', PATTERNS],
  w: ['text', SPELLINGS],
  f: ['boolean', [null, true, false]],
  g: ['boolean', [null, true, false]],
  d: ['date', DATES],
  e: ['date', DATES],
  m: ['timestamp', TIMESTAMPS],
  n: ['timestamp', TIMESTAMPS],
};
const TABLE = { name: 't', columns: Object.entries(COLUMNS).map(([name, [type]]) => ({ name, type })) };

const each = (words, make) => words.split(' ').map(make);
const UNITS = 'year quarter month week day hour minute second millisecond microsecond decade century millennium';

const FAMILIES = {
  logic: [
    ...['f AND g', 'f OR g', 'NOT f', 'f IS TRUE', 'f IS NOT FALSE', 'f IS UNKNOWN', 'f < g', 'NOT i', 'f = i'],
    ...each('= <> < <= > >=', (op) => [`x ${op} y`, `s ${op} u`, `i ${op} x`, `d ${op} m`]).flat(),
    ...each('= <> < <= > >=', (op) => [`i ${op} 2.5`, `-1.5 ${op} i`, `i ${op} 2.0`, `i * 0.1 ${op} 0.7`]).flat(),
    ...each('= <> < <= > >=', (op) => [`d ${op} TIMESTAMP '1969-12-31 12:00'`, `big ${op} 9007199254740992.5`]).flat(),
    ...['i IN (1, 2)', 'i NOT IN (1, NULL)', 'i IN (NULL, 1.5, 2)', 'i IN (j, 3)', "x IN (1, 'nan')"],
    ...[
      'i BETWEEN j AND 3',
      'x NOT BETWEEN 0 AND 2',
      'x IS DISTINCT FROM y',
      'i IS NOT DISTINCT FROM x',
      'i IS DISTINCT FROM NULL',
    ],
    ...[
      'coalesce(i, x, 4)',
      'nullif(i, x)',
      'greatest(x, y)',
      'least(s, u)',
      'least(d, m)',
      'ifnull(s, u)',
      'if(f, i, x)',
    ],
    ...["CASE i WHEN 1 THEN 'one' WHEN j THEN 'same' END", 'CASE WHEN x > 0 THEN ln(x) WHEN f THEN 1 ELSE i END'],
  ],
  rows: [
    ...each('= <> < <= > >=', (op) => [
      `(i, f) ${op} (j, g)`,
      `(i, s) ${op} (1, 'a')`,
      `(i, j) ${op} (2, NULL)`,
    ]).flat(),
    ...['(i, j) NOT IN ((1, 2), (NULL, 3))', 'i IS DISTINCT FROM 2.5', "'a' IS NOT DISTINCT FROM s"],
  ],
  numbers: [
    ...each('+ - * / % //', (op) => [`i ${op} j`, `x ${op} y`, `big ${op} i`]).flat(),
    ...['i + 7 // 2', '-i', '-x', '+i', 'i & j', 'i | j', 'xor(i, j)', 'abs(i) << 3', 'i >> j', 'x ^ y', 'power(i, j)'],
    ...each('abs sign round trunc floor ceil cbrt exp atan degrees radians', (name) => [
      `${name}(i)`,
      `${name}(x)`,
    ]).flat(),
    ...each('sqrt ln log log10 log2 sin cos tan asin acos isnan isinf isfinite', (name) => `${name}(x)`),
    ...[
      'round(x, 2)',
      'round(x, -2)',
      'round(i * 5, -1)',
      'trunc(x, 1)',
      'log(2, x)',
      'atan2(x, y)',
      'pi()',
      'mod(i, j)',
    ],
    ...['gcd(i, j)', 'lcm(i, j)', '0.1 + 0.2 = 0.3', 'i * 1.10 || s', 'round(i * 0.145, 2)', 'i % 1.5', 'i - 0.25'],
  ],
  casts: [
    ...each('bigint double boolean date timestamp', (type) => [`TRY_CAST(w AS ${type})`, `CAST(w AS ${type})`]).flat(),
    ...each('i x f d m big', (name) => `${name}::text`),
    ...[
      "'-Infinity'::double",
      "'inf'::double",
      'x::bigint',
      '(i * 0.5)::int',
      'x::boolean',
      'f::int',
      'big::double',
      'm::date',
      'd::timestamp',
      'date(m)',
    ],
    ...['(x * 1e10)::text', 'CAST(i / 3 AS numeric)', 'TRY_CAST(x AS decimal(30, 1))', "'1.005'::numeric(5, 2)"],
  ],
  text: [
    ...each('length upper lower trim ltrim rtrim reverse ascii unicode md5 sha256 strlen', (name) => `${name}(s)`),
    ...each('trim ltrim rtrim strpos contains starts_with ends_with concat', (name) => `${name}(s, u)`),
    ...each('substr left right repeat', (name) => `${name}(s, i)`),
    ...[
      'substring(s FROM i FOR j)',
      'position(u IN s)',
      "trim(LEADING 'a' FROM s)",
      's || u',
      's || x',
      "concat_ws(s, u, 'z', 1)",
    ],
    ...[
      "lpad(s, i::int, 'x😀')",
      "rpad(s, i::int, 'xy')",
      "replace(s, u, '$&')",
      "translate(s, u, 'x😀')",
      'split_part(s, u, i)',
      'chr(233)',
    ],
    ...[
      's LIKE p',
      's NOT LIKE p',
      's ILIKE p',
      "s LIKE p || '%' ESCAPE '!'",
      "p LIKE 'a!!!%' ESCAPE '!'",
      's ILIKE u',
    ],
  ],
  'regular expressions': [
    ...[
      "s ~ 'h.*'",
      "s !~ 'a+'",
      "regexp_matches(s, 'l+o')",
      "regexp_matches(s, '^H', 'i')",
      "regexp_extract(s, '(\\pL)(l+)', 2)",
    ],
    ...["regexp_extract(s, '.!')", "regexp_replace(s, '(l)|,', '<\\1\\0>')", "regexp_replace(s, 'a*', '-', 'g')"],
  ],
  dates: [
    ...each(`${UNITS} dow isodow doy isoyear yearweek epoch`, (part) => [
      `extract(${part} FROM m)`,
      `date_part('${part}', d)`,
    ]).flat(),
    ...each(UNITS, (unit) => [
      `date_trunc('${unit}', m)`,
      `date_trunc('${unit}', d)`,
      `date_diff('${unit}', d, e)`,
      `date_diff('${unit}', m, n)`,
    ]).flat(),
    ...each('year month day dayofweek weekofyear dayname monthname last_day epoch_ms', (name) => `${name}(m)`),
    ...[
      'd + i::int',
      'd - 1',
      'd - e',
      "d + INTERVAL '1 month'",
      "m - INTERVAL '1 year 2 days 03:04:05'",
      'm + INTERVAL 3 DAYS',
    ],
    ...[
      "INTERVAL '2' WEEK + d",
      "d + i * INTERVAL '1 month'",
      "d + INTERVAL '1.5 months'",
      "m + INTERVAL '2 hours ago'",
      "m + '90 minutes'",
    ],
    ...[
      'make_date(2020, i, j)',
      'make_timestamp(2020, 2, 29, 1, 2, 3.5)',
      'epoch_ms(i)',
      "try_strptime(w, '%d/%m/%Y')",
    ],
    ...["strftime(m, '%Y %y %m %-d %H %I%p %M %S %f %g %j %a %A %b %B %% %c')", "strftime(d, '%U %W %V %G %u %w')"],
    ...["strptime(strftime(m, '%-d %b %y %I:%M %p'), '%d %b %y %I:%M %p')", "strptime(w, '%Y-%m-%d')"],
  ],
};

async function bound(sql) {
  const { query } = await bindSql(`SELECT ${sql} FROM t`, [], [TABLE]);
  return query.definitions[0].expression;
}

async function evaluated(sql, row = {}) {
  const names = Object.keys(row);
  return compileExpression(await bound(sql), (name) => names.indexOf(name))(Object.values(row));
}

describe('against DuckDB', () => {
  let duck = null;
  beforeAll(async () => {
    duck = await openDuckDb();
    for (const [name, [type, values]] of Object.entries(COLUMNS)) {
      await duck.create(
        `of_${name}`,
        [{ name, type }],
        values.map((value) => [value]),
      );
    }
  });
  afterAll(() => duck.close());

  const engineValue = (value, type) =>
    value !== null && (type === 'date' || type === 'timestamp')
      ? (type === 'date' ? parseDate : parseTimestamp)(value)
      : value;

  // DuckDB's TRY gives NULL where a value raises an error, so errors are compared as NULLs.
  async function differences(sql) {
    const expression = await bound(sql);
    const names = Object.keys(COLUMNS).filter((name) => new RegExp(`\\b${name}\\b`).test(sql.replace(/'[^']*'/g, '')));
    const from = names.length > 0 ? `FROM ${names.map((name) => `of_${name}`)}` : '';
    const { types, rows } = await duck.query(`SELECT ${[`TRY(${sql})`, ...names]} ${from}`);
    if (types[0] !== expression.type) return [`${sql} is ${expression.type}, not ${types[0]}`];
    const evaluate = compileExpression(expression, (name) => names.indexOf(name));
    return rows.flatMap(([expected, ...inputs]) => {
      let actual = null;
      try {
        actual = evaluate(inputs.map((value, i) => engineValue(value, types[i + 1])));
      } catch (error) {
        if (error.code !== 'BAD_VALUE') throw error;
      }
      const [ours, theirs] = [publicValue(actual, types[0]), expected].map((value) => rowText([value], types));
      const same =
        ours === theirs && typeof publicValue(actual, types[0]) === typeof expected && !Object.is(actual, -0);
      return same ? [] : `${sql} of ${rowText(inputs, [])} is ${ours}, not ${theirs}`;
    });
  }

  it.each(Object.keys(FAMILIES))('%s', async (family) => {
    const found = [];
    for (const sql of FAMILIES[family]) found.push(...(await differences(sql)).slice(0, 3));
    expect(found).toEqual([]);
  });
});

it('keeps integers exact past 64 bits, and gives each one form', async () => {
  expect(await evaluated('i * i * i + 1', { i: 10 ** 10 })).toBe(10n ** 30n + 1n);
  expect(await evaluated('i * i - i * i + 1', { i: 10 ** 10 })).toBe(1);
  expect(await evaluated('i * j', { i: -1, j: 0 })).toBe(0);
});

it.each([
  'CAST(s AS integer)',
  'ln(i)',
  'sqrt(i - 1)',
  "s LIKE 'a!' ESCAPE '!'",
  'chr(i - 1)',
  'make_date(1, 1, i)',
  "strftime(d, '%Q')",
])('%s raises BAD_VALUE, unless it is guarded', async (sql) => {
  const row = { s: 'x', i: 0, d: 0 };
  await expect(evaluated(sql, row)).rejects.toMatchObject({ code: 'BAD_VALUE' });
  expect(await evaluated(`CASE WHEN i = 1 THEN ${sql} END`, row)).toBe(null);
  expect(await evaluated(`i = 0 OR (${sql}) IS NULL`, row)).toBe(true);
  expect(await evaluated(`i = 1 AND (${sql}) IS NULL`, row)).toBe(false);
  expect(await evaluated(`coalesce(s, (${sql})::text)`, row)).toBe('x');
});

it('matches a pattern with many wildcards without backtracking', async () => {
  expect(await evaluated("s ~ '(a+)+b'", { s: 'a'.repeat(1000) })).toBe(false);
  expect(await evaluated('s LIKE p', { s: 'a'.repeat(20_000), p: `${'%a_'.repeat(200)}%b%` })).toBe(false);
});

it.each(["repeat('ab', i)", "lpad('a', i, 'b')", '1 << i'])('refuses the huge result of %s', async (sql) => {
  await expect(evaluated(sql, { i: 2e9 })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

it('writes expressions as SQL, and keys them by structure', async () => {
  expect(expressionText(await bound("(i + 1) * j > 2 AND (s LIKE 'it''s' OR d IS NULL)"))).toBe(
    "((i + 1) * j) > 2 AND (s LIKE 'it''s' OR d IS NULL)",
  );
  const different = ['i + 1', 'i - 1', 'j + 1', 'i + 1e0', "s || 'null'", 's || NULL', 's::int', 'TRY_CAST(s AS int)'];
  const keys = await Promise.all([...different, '(I+1)'].map(async (sql) => expressionKey(await bound(sql))));
  expect(new Set(keys).size).toBe(different.length);
  expect(keys.at(-1)).toBe(keys[0]);
});

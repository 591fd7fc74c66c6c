/** Few values, so that joins match and rows repeat. Reals are binary fractions, so that sums are exact in any order. */
export const DOMAINS = {
  integer: [1, 2, 0, 3, -1, 5],
  real: [1, 0.5, 2, -1.5, 2.25, 0],
  text: ['a', '2', 'ab', '', 'B', 'é', 'b'],
  boolean: [true, false],
  date: ['2020-02-29', '2020-03-01', '2019-12-31', '2021-01-04'],
  timestamp: ['2020-03-01T00:00:00', '2020-02-29T12:30:00', '1969-12-31T23:59:59.5'],
  // Integers that no double holds. They take no part in arithmetic, where DuckDB would overflow.
  huge: [1, 9007199254740993n, 9007199254740992n, -9223372036854775807n, 9223372036854775807n],
};

/** Values that some tables hold and no query names. */
const ODD_VALUES = {
  integer: [4, 7, 12, -20],
  real: [Infinity, -Infinity, Number.NaN],
  text: ['😀', '\uffee', 'a\nb'],
};

const COLUMNS = Object.entries({
  a: 'integer',
  b: 'integer',
  c: 'integer',
  k: 'integer',
  r: 'real',
  s: 'text',
  u: 'text',
  f: 'boolean',
  d: 'date',
  m: 'timestamp',
  h: 'huge',
}).map(([name, type]) => ({ name, type }));

/** Some are empty, some have NULLs or repeated rows, and some are products, in which discovery finds structure. */
export function randomTable(choices, name) {
  const chosen = COLUMNS.filter(({ type }) => choices.chance(type === 'integer' ? 55 : 22));
  const columns = chosen.length > 0 ? chosen : [COLUMNS[0]];
  const nulls = choices.pick([0, 0, 0, 12, 30]);
  const odd = choices.chance(12);
  const spread = choices.pick([2, 3, 3, 4, 7]);
  const rowsOf = (part, count) =>
    Array.from({ length: count }, () =>
      part.map(({ type }) =>
        choices.chance(nulls)
          ? null
          : choices.pick([...DOMAINS[type].slice(0, spread), ...(odd ? (ODD_VALUES[type] ?? []) : [])]),
      ),
    );
  const split = choices.int(columns.length);
  const rows = choices.weighted(
    [14, () => rowsOf(columns, 2 + choices.int(8))],
    [2, () => rowsOf(columns, 10 + choices.int(20))],
    [1, () => []],
    [1, () => rowsOf(columns, 1)],
    [
      4,
      () => {
        const right = rowsOf(columns.slice(split), 1 + choices.int(3));
        return rowsOf(columns.slice(0, split), 2 + choices.int(2)).flatMap((left) =>
          right.map((row) => [...left, ...row]),
        );
      },
    ],
  );
  const repeats = choices.chance(40) ? rows.filter(() => choices.chance(30)) : [];
  return { name, columns, rows: [...rows, ...repeats] };
}

export function literal(value, type) {
  if (value === null) return 'NULL';
  if (type === 'date' || type === 'timestamp') return `${type.toUpperCase()} '${value}'`;
  if (type === 'text') return `'${value.replaceAll("'", "''")}'`;
  const text = type === 'real' && Number.isInteger(value) ? `${value}.0` : String(value);
  return value < 0 ? `(${text})` : text;
}

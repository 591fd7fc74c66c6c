/** Rows with every value as text, as a workload file records them. */
export type Answer = readonly (readonly (string | null)[])[];

/** Whoever is told of a wrong answer. */
interface Judge {
  fail(message: string): void;
}

const INTEGER = /^-?\d+$/;
const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:(\.\d*?[1-9])0*|\.0+)?$/;

/** Engines add reals in different orders. */
const TOLERANCE = 1e-9;

export function answerOf(rows: Iterable<readonly unknown[]>): Answer {
  return Array.from(rows, (row) => row.map((value) => (value === null ? null : String(value))));
}

function sameValue(a: string | null, b: string | null): boolean {
  if (a === null || b === null || a === b) return a === b;
  if (INTEGER.test(a) && INTEGER.test(b)) return false;
  if (NUMBER.test(a) && NUMBER.test(b)) return Math.abs(Number(a) - Number(b)) <= TOLERANCE * Math.abs(Number(a));
  return a.replace(TIMESTAMP, '$1T$2$3') === b.replace(TIMESTAMP, '$1T$2$3');
}

/** Whether the query itself has an ORDER BY, and not just a subquery of it. */
function isOrdered(sql: string): boolean {
  let outer = sql.replace(/'[^']*'|"[^"]*"|--.*|\/\*[\s\S]*?\*\//g, ' ');
  while (/\([^()]*\)/.test(outer)) outer = outer.replace(/\([^()]*\)/g, ' ');
  return /\border\s+by\b/i.test(outer);
}

function sorted(answer: Answer): Answer {
  const rounded = (value: string | null): unknown =>
    value !== null && NUMBER.test(value) ? Number(value).toPrecision(9) : value;
  // Rounded values first, so that the last digits of a real never decide the order of two different rows.
  const keyed = answer.map((row) => ({ row, key: JSON.stringify([row.map(rounded), row]) }));
  return keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ row }) => row);
}

/** The first difference between two answers to `sql`, or null if they agree. */
export function difference(sql: string, found: Answer, expected: Answer): string | null {
  if (found.length !== expected.length) return `${found.length} rows, not ${expected.length}`;
  const [ours, theirs] = isOrdered(sql) ? [found, expected] : [sorted(found), sorted(expected)];
  const at = ours.findIndex(
    (row, i) => row.length !== theirs[i].length || row.some((value, j) => !sameValue(value, theirs[i][j])),
  );
  return at < 0 ? null : `row ${at + 1} is ${JSON.stringify(ours[at])}, not ${JSON.stringify(theirs[at])}`;
}

/** Fails the run unless all the answers agree with the first. A source that has no answer is passed over. */
export function checkAnswers(
  context: Judge,
  query: { readonly name: string; readonly sql: string },
  sources: Readonly<Record<string, Answer | null>>,
): void {
  const [reference, ...others] = Object.entries(sources).flatMap(([who, answer]) => (answer ? [{ who, answer }] : []));
  for (const { who, answer } of others) {
    const found = difference(query.sql, answer, reference.answer);
    if (found !== null) context.fail(`${query.name}: ${who} disagrees with ${reference.who}: ${found}`);
  }
}

/** As `checkAnswers`, for numbers of rows. */
export function checkRows(
  context: Judge,
  name: string,
  sources: Readonly<Record<string, bigint | string | null>>,
): void {
  const [reference, ...others] = Object.entries(sources).filter(([, rows]) => rows !== null);
  for (const [who, rows] of others) {
    if (String(rows) === String(reference[1])) continue;
    context.fail(`${name}: ${who} disagrees with ${reference[0]}: ${rows} rows, not ${reference[1]}`);
  }
}

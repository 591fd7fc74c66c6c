/** The flat files that discovery is measured on, as queries for DuckDB. */

export interface FlatCase {
  readonly name: string;
  /** The rows. It may read the joins of a workload that has one called `join`. */
  readonly sql: string;
  readonly join?: string;
  /** Rows left out, to break the structure. */
  readonly deleted?: number;
  readonly reversedColumns?: boolean;
  /** The most stored values allowed, as a multiple of those of the compiled query. */
  readonly mostOfCompiled?: number;
}

function withVariants(join: string, condition: string, targets: boolean): FlatCase[] {
  const sql = `SELECT * FROM ${join} WHERE ${condition}`;
  return [
    { name: join, sql, join, mostOfCompiled: targets ? 1.5 : undefined },
    { name: `${join}, 10 rows deleted`, sql, join, deleted: 10, mostOfCompiled: targets ? 3 : undefined },
    { name: `${join}, columns reversed`, sql, join, reversedColumns: true },
  ];
}

/** Parts of the joins of the standard workload. Another workload has only those whose names it shares. */
export function joinCases(quick: boolean): FlatCase[] {
  if (quick) return withVariants('two_legs', "hub_country = 'Norway'", true);
  return [
    ...withVariants('annotations', 'gene_id < 1000', true),
    ...withVariants('two_legs', "hub_country = 'Germany'", true),
    ...withVariants('three_legs', "hub1 IN ('BGO', 'TRD') AND hub2 IN ('OSL', 'SVG')", false),
    { name: 'timetable', sql: 'SELECT * FROM timetable', join: 'timetable' },
    { name: 'triangles', sql: 'SELECT * FROM triangles', join: 'triangles' },
  ];
}

/** A number below `bound` that depends only on these expressions. */
function drawn(bound: number, ...from: readonly (string | number)[]): string {
  return `(md5_number_lower(concat_ws(' ', ${from})) % ${bound})::INTEGER`;
}

function randomTable(rows: number, columns: number, values: number): FlatCase {
  const cells = Array.from({ length: columns }, (_, i) => `hash(hash(i) // 2 + ${i}) % ${values} AS c${i}`);
  return {
    name: `random, ${columns} columns of ${values.toLocaleString('en')} values`,
    sql: `SELECT ${cells} FROM range(${rows}) r(i)`,
  };
}

/** Tables that need no workload. */
export function madeCases(quick: boolean): FlatCase[] {
  const scaled = (rows: number): number => (quick ? rows / 100 : rows);
  const sales = `SELECT i AS sale, ${drawn(5000, 'i')} AS customer, ${drawn(300, 'i', 1)} AS product FROM range(${scaled(200_000)}) r(i)`;
  return [
    randomTable(10, 5, 5),
    randomTable(scaled(1_800_000), 2, 100_000),
    randomTable(scaled(300_000), 8, 5),
    randomTable(scaled(200_000), 6, 1_000_000),
    randomTable(scaled(10_000), 200, 2),
    randomTable(scaled(10_000), 200, 1000),
    {
      name: 'key joins',
      sql: `SELECT 'city ' || ${drawn(80, 'customer')} AS city, sale, 'customer ' || customer AS name, customer,
              ${drawn(12, 'product')} AS aisle, product, ${drawn(9, 'sale', 2)} AS quantity FROM (${sales})`,
    },
    {
      name: 'product with NULLs, duplicates, a constant and a copy',
      sql: `SELECT nullif(a % 70, 0) AS a, b % 7 AS b1, 'same' AS fixed, c, b AS b2, c AS copy
            FROM range(100) x(a), range(50) y(b), range(${scaled(100)} + 1) z(c)`,
    },
  ];
}

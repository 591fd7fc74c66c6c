import { expressions, OPERATORS } from './random-expressions.js';

/**
 * Each generator gives `{ sql, columns, sortedBy }`, where `sortedBy` lists the positions of the columns in which
 * the rows have a defined order. `tables` are `{ name, columns }`.
 */

/** Select-project-join: equalities between columns, comparisons with constants, projection and DISTINCT. */
export function selectProjectJoin(choices, tables) {
  const ranges = choices.many(1, 4, 65, (i) => {
    const table = choices.pick(tables);
    return { sql: `${table.name} x${i}`, columns: qualified(table.columns, `x${i}`) };
  });
  const columns = ranges.flatMap((range) => range.columns);
  const { constant } = expressions(choices, columns);
  const joins = ranges.slice(1).map((range, i) =>
    choices.chance(10)
      ? null
      : equality(
          choices,
          range.columns,
          ranges.slice(0, i + 1).flatMap((other) => other.columns),
        ),
  );
  const others = choices.many(0, 4, 45, () => {
    const column = choices.pick(columns);
    if (choices.chance(50))
      return equality(
        choices,
        [column],
        columns.filter((other) => other !== column),
      );
    return `${column.sql} ${choices.pick(OPERATORS)} ${constant(column.type)}`;
  });
  const conditions = [...joins, ...others].filter((condition) => condition !== null);
  const items = choices.chance(20) ? columns.slice(0, 10) : choices.many(1, 6, 70, () => choices.pick(columns));
  const from = ranges.map(({ sql }) => sql).join(', ');
  const sql = `SELECT ${choices.chance(30) ? 'DISTINCT ' : ''}${selectList(items)} FROM ${from}${clause('WHERE', conditions, ' AND ')}`;
  return { sql, columns: outputs(items), sortedBy: [] };
}

/** Everything else too: expressions, aggregates, outer joins, subqueries, set operations, WITH, order and pages. */
export function analytical(choices, stored) {
  let tables = stored;
  let names = 0;

  function query(depth, wanted = null, top = false) {
    const body = depth > 0 && choices.chance(12) ? setOperation(depth, wanted) : select(depth, wanted, top);
    if (!choices.chance(top ? 40 : 12)) return { ...body, sortedBy: [] };
    // A page is only defined where the order is total.
    const paged = !body.approximate && (!top || choices.chance(55));
    const positions = body.columns.map((_, i) => i).filter((i) => !body.approximate || body.columns[i].type !== 'real');
    const sortedBy = [];
    while (positions.length > 0 && (paged || sortedBy.length === 0 || choices.chance(50))) {
      sortedBy.push(...positions.splice(choices.int(positions.length), 1));
    }
    const keys = sortedBy.map(
      (i) =>
        `${choices.chance(50) ? i + 1 : body.columns[i].name}${choices.pick(['', '', ' DESC', ' DESC', ' NULLS FIRST', ' DESC NULLS FIRST'])}`,
    );
    const limit = paged && !choices.chance(15) ? ` LIMIT ${choices.pick([1, 2, 3, 5, 20, 0])}` : '';
    const offset = paged && choices.chance(40) ? ` OFFSET ${choices.pick([1, 2, 4, 11])}` : '';
    return { ...body, sql: `${body.sql}${clause('ORDER BY', keys, ', ')}${limit}${offset}`, sortedBy };
  }

  function setOperation(depth, wanted) {
    const left = query(depth - 1, wanted);
    const right = query(
      depth - 1,
      left.columns.map(({ type }) => type),
    );
    const operator = choices.pick(['UNION ALL', 'UNION', 'INTERSECT', 'EXCEPT', 'INTERSECT ALL', 'EXCEPT ALL']);
    return { sql: `(${left.sql}) ${operator} (${right.sql})`, columns: left.columns };
  }

  function range(depth) {
    const alias = `x${names++}`;
    const table = depth > 0 && choices.chance(18) ? query(depth - 1) : choices.pick(tables);
    return { sql: `${table.name ?? `(${table.sql})`} ${alias}`, columns: qualified(table.columns, alias) };
  }

  function from(depth, joins) {
    if (joins === 0 || !choices.chance(55)) return range(depth);
    const left = from(depth, joins - 1);
    const right = joins > 1 && choices.chance(15) ? from(0, 1) : range(depth);
    const rightSql = right.joined ? `(${right.sql})` : right.sql;
    const columns = [...left.columns, ...right.columns];
    const kind = choices.pick(['JOIN', 'JOIN', 'JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN']);
    if (choices.chance(8)) return { sql: `${left.sql} CROSS JOIN ${rightSql}`, columns, joined: true };
    const once = (side, { name, type }) => {
      const same = side.columns.filter((column) => column.name === name);
      return same.length === 1 && same[0].type === type;
    };
    const shared = left.columns.filter((column) => once(left, column) && once(right, column));
    if (shared.length > 0 && choices.chance(25)) {
      const { name } = choices.pick(shared);
      return { sql: `${left.sql} ${kind} ${rightSql} USING (${name})`, columns, joined: true, using: name };
    }
    const other = (side) => expressions(choices, side).condition(1);
    const on = choices.many(1, 3, 30, (i) =>
      choices.chance(i === 0 ? 12 : 65)
        ? other(choices.pick([columns, left.columns, right.columns]))
        : (equality(choices, left.columns, right.columns) ?? other(columns)),
    );
    return { sql: `${left.sql} ${kind} ${rightSql} ON ${on.join(' AND ')}`, columns, joined: true };
  }

  function source(depth) {
    const { sql, columns, using } = from(depth, depth > 1 ? 3 : 1 + depth);
    const merged = columns.filter(({ name }) => name === using).slice(0, 1);
    return { sql, columns: [...columns, ...merged.map((column) => ({ ...column, sql: using }))] };
  }

  function subqueries(depth, correlates = true) {
    if (depth <= 0) return null;
    return {
      scalar(type, columns) {
        const inner = source(0);
        const { aggregate, condition, value } = expressions(choices, inner.columns);
        const correlation =
          correlates && choices.chance(40) ? equality(choices, plain(inner.columns), plain(columns)) : null;
        const conditions = [correlation ?? [], choices.many(0, 1, 40, () => condition(0))].flat();
        const rest = `FROM ${inner.sql}${clause('WHERE', conditions, ' AND ')}`;
        if (correlation !== null)
          return `(SELECT ${aggregate(type)} ${rest}${choices.chance(20) ? ' HAVING count(*) <> 1' : ''})`;
        return choices.chance(25)
          ? `(SELECT ${value(type, 0)} ${rest} ORDER BY 1 LIMIT 1)`
          : `(SELECT ${aggregate(type)} ${rest})`;
      },
      condition(columns) {
        const outer = expressions(choices, columns);
        const type = outer.anyType();
        const not = choices.chance(45) ? 'NOT ' : '';
        if (choices.chance(30))
          return `${outer.value(type, 1)} ${not}IN (${query(depth - 1, [outer.comparable(type)]).sql})`;
        const inner = source(0);
        const own = expressions(choices, inner.columns, choices.chance(15) ? subqueries(depth - 1, false) : null);

        const correlations = choices.many(1, 2, 25, () => equality(choices, plain(inner.columns), plain(columns)));
        const conditions = [
          ...correlations.filter((sql) => sql !== null),
          ...choices.many(0, 1, 40, () => own.condition(1)),
        ];
        const rest = `FROM ${inner.sql}${clause('WHERE', conditions, ' AND ')}`;
        if (choices.chance(40)) {
          const item = choices.chance(15) ? expressions(choices, inner.columns).aggregate(type) : own.value(type, 0);
          return `${outer.value(type, 0)} ${not}IN (SELECT ${item} ${rest})`;
        }
        const having = choices.chance(15)
          ? `${choices.pick(['', ` GROUP BY ${choices.pick(inner.columns).sql}`])} HAVING count(*) <> 1`
          : '';
        return `${not}EXISTS (SELECT 1 ${rest}${having})`;
      },
    };
  }

  function select(depth, wanted, top) {
    const { sql: fromSql, columns: own } = source(depth);
    const inner = choices.chance(45) ? subqueries(depth) : null;
    const where = choices.many(0, 3, 35, () => expressions(choices, own, inner).condition(2));
    // A cast that would fail on the rows that WHERE removes.
    const guarded = own.filter(({ type }) => type === 'text' && choices.chance(8)).slice(0, 1);
    where.push(...guarded.map(({ sql }) => `${sql} LIKE '2'`));
    const columns = [...own, ...guarded.map(({ sql }) => ({ sql: `CAST(${sql} AS integer)`, type: 'integer' }))];
    const rows = expressions(choices, columns, inner);
    const list = (type, make) =>
      (wanted ?? choices.many(1, 5, 60, type)).map((each) => ({ type: each, sql: make(each) }));
    const body = choices.chance(42)
      ? grouped(columns, list, depth, top && wanted === null)
      : { items: list(rows.anyType, (type) => rows.value(type, choices.pick([0, 0, 2]))), rest: '' };
    const distinct = !body.approximate && choices.chance(15) ? 'DISTINCT ' : '';
    const sql = `SELECT ${distinct}${selectList(body.items)} FROM ${fromSql}${clause('WHERE', where, ' AND ')}${body.rest}`;
    return { sql, columns: outputs(body.items), approximate: body.approximate };
  }

  function grouped(columns, list, depth, top) {
    const rows = expressions(choices, columns);
    const approximate = top && choices.chance(25);
    const groups = choices
      .many(0, 3, 58, () => {
        const type = rows.anyType();
        return { type, sql: rows.value(type, choices.pick([0, 0, 2])) };
      })
      .filter(({ sql }) => /x\d+\./.test(sql) || /^[a-z]\d?$/.test(sql));
    const anyType = () =>
      choices.pick(['integer', 'integer', 'real', rows.anyType(), ...groups.map(({ type }) => type)]);
    const over = (type) => {
      const known = [...groups, { type, sql: rows.aggregate(type) }];
      return expressions(choices, known, choices.chance(15) ? subqueries(depth) : null);
    };
    const items = list(anyType, (type) => {
      const ofType = groups.filter((group) => group.type === type);
      if (ofType.length > 0 && choices.chance(50)) return choices.pick(ofType).sql;
      return groups.length > 0 && choices.chance(20) ? over(type).value(type, 1) : rows.aggregate(type, approximate);
    });
    const having = choices.many(0, 1, 25, () => over(anyType()).condition(1));
    return {
      items,
      approximate,
      rest:
        clause(
          'GROUP BY',
          groups.map(({ sql }) => sql),
          ', ',
        ) + clause('HAVING', having, ''),
    };
  }

  const common = choices.many(0, 2, 12, (i) => {
    const { sql, columns } = query(1);
    tables = [{ name: `w${i}`, columns }, { name: `w${i}`, columns }, ...tables];
    return `w${i} AS (${sql})`;
  });
  const main = query(2, null, true);
  return { ...main, sql: `${common.length > 0 ? `WITH ${common.join(', ')} ` : ''}${main.sql}` };
}

const qualified = (columns, alias) => columns.map(({ name, type }) => ({ name, type, sql: `${alias}.${name}` }));
const plain = (columns) => columns.filter(({ sql }) => /^x\d+\.\w+$/.test(sql));
const outputs = (items) => items.map(({ type }, i) => ({ name: `o${i}`, type }));
const selectList = (items) => items.map(({ sql }, i) => `${sql} AS o${i}`).join(', ');
const clause = (keyword, parts, separator) => (parts.length > 0 ? ` ${keyword} ${parts.join(separator)}` : '');

/** Mostly between columns of one type, now and then between an integer and a real. Null if no pair fits. */
function equality(choices, left, right) {
  const kind = choices.chance(10) ? (type) => type.replace('real', 'integer') : (type) => type;
  const pairs = left.flatMap((a) =>
    right.filter((b) => kind(a.type) === kind(b.type)).map((b) => `${a.sql} = ${b.sql}`),
  );
  return pairs.length > 0 ? choices.pick(pairs) : null;
}

import { DOMAINS, literal } from './random-tables.js';

export const OPERATORS = ['=', '<', '<>', '<=', '>', '>='];

/**
 * Expressions that never fail, and that both engines compute without rounding. `columns` are `{ sql, type }`.
 * `subqueries`, where they are allowed, has `condition(columns)` and `scalar(type, columns)`.
 */
export function expressions(choices, columns, subqueries = null) {
  const ofType = (type) => columns.filter((column) => column.type === type);
  const anyType = () => (columns.length > 0 ? choices.pick(columns).type : 'integer');
  const constant = (type) => literal(choices.pick(DOMAINS[type]), type);
  // DuckDB would make a decimal literal a DECIMAL, and round it to fit beside a sum.
  const typedConstant = (type) => (type === 'real' ? `(${choices.pick(DOMAINS.real)}e0)` : constant(type));
  const leaf = (type) =>
    ofType(type).length === 0 || choices.chance(12) ? typedConstant(type) : choices.pick(ofType(type)).sql;

  function value(type, depth) {
    if (depth <= 0 || !choices.chance(45)) return leaf(type);
    const same = () => value(type, depth - 1);
    const of = (other) => value(other, depth - 1);
    return choices.weighted(
      [10, () => choices.pick(computed(type, of, depth))()],
      [2, () => `coalesce(${same()}, ${same()})`],
      [2, () => `CASE WHEN ${condition(depth - 1)} THEN ${same()}${choices.chance(70) ? ` ELSE ${same()}` : ''} END`],
      [1, () => `CASE ${of('integer')} WHEN 1 THEN ${same()} WHEN 2 THEN ${same()} END`],
      [1, () => `nullif(${same()}, ${same()})`],
      [1, () => `${choices.pick(['least', 'greatest'])}(${same()}, ${same()})`],
      [subqueries ? 1 : 0, () => subqueries.scalar(type, columns)],
    );
  }

  function computed(type, of, depth) {
    const operator = () => choices.pick(['+', '*', '-']);
    return {
      integer: [
        () => `(${of('integer')} ${operator()} ${of('integer')})`,
        () => `(${of('integer')} ${operator()} ${of('integer')})`,
        () => `(${of('integer')} % ${choices.pick(['2', '3', leaf('integer')])})`,
        () => `abs(${of('integer')})`,
        () => `(- ${of('integer')})`,
        () => `length(${of('text')})`,
        () => `CAST(${of('boolean')} AS integer)`,
        () => `TRY_CAST(${of('text')} AS integer)`,
        () =>
          ((text) => `CASE WHEN ${text} = '2' THEN CAST(${text} AS integer) ELSE ${leaf('integer')} END`)(of('text')),
        () => `extract(${choices.pick(['year', 'month', 'dow'])} FROM ${of('date')})`,
      ],
      real: [
        () => `(${of('real')} ${operator()} ${of('real')})`,
        () => `(${of('integer')} ${operator()} ${of('real')})`,
        () => `(${of('integer')} / ${choices.pick([2, 4])})`,
        () => `${choices.pick(['floor', 'ceil', 'round', 'abs'])}(${of('real')})`,
        () => `CAST(${of('integer')} AS double precision)`,
      ],
      text: [
        () => `(${of('text')} || ${of('text')})`,
        () => `${choices.pick(['upper', 'lower'])}(${of('text')})`,
        () => `substr(${of('text')}, 1, 1)`,
        () => `CAST(${of('integer')} AS text)`,
        () => `concat(${of('text')}, ${of('integer')})`,
      ],
      boolean: [() => `(${condition(depth - 1)})`],
      date: [() => `(${of('date')} + 1)`, () => `CAST(${of('timestamp')} AS date)`],
      timestamp: [() => `(${of('date')} + INTERVAL '1 month')`, () => `date_trunc('day', ${of('timestamp')})`],
      huge: [() => leaf('huge')],
    }[type];
  }

  function comparable(type) {
    const other = { integer: 'real', real: 'integer', date: 'timestamp', timestamp: 'date' }[type];
    return other !== undefined && choices.chance(15) ? other : type;
  }

  function condition(depth) {
    const type = anyType();
    const subject = () => value(type, depth);
    const not = () => (choices.chance(30) ? 'NOT ' : '');
    const inner = () => condition(depth - 1);
    const nested = depth > 0 ? 1 : 0;
    const list = () => choices.many(1, 4, 60, () => (choices.chance(10) ? 'NULL' : constant(type))).join(', ');
    return choices.weighted(
      [8, () => `${subject()} ${choices.pick(OPERATORS)} ${constant(comparable(type))}`],
      [8, () => `${subject()} ${choices.pick(OPERATORS)} ${value(comparable(type), depth)}`],
      [2, () => `${leaf(type)} <> ${leaf(type)}`],
      [2, () => `${subject()} IS ${not()}NULL`],
      [2, () => `${subject()} ${not()}IN (${list()})`],
      [2, () => `${subject()} ${not()}BETWEEN ${leaf(type)} AND ${leaf(type)}`],
      [1, () => `${subject()} IS ${not()}DISTINCT FROM ${subject()}`],
      [
        1,
        () =>
          `${value('text', depth)} ${not()}${choices.pick(['LIKE', 'ILIKE'])} '${choices.pick(['a%', '%b', '_', '%'])}'`,
      ],
      [1, () => `${leaf('boolean')}${choices.pick(['', ' IS TRUE', ' IS NOT FALSE'])}`],
      [4 * nested, () => `(${inner()} OR ${inner()})`],
      [2 * nested, () => `(${inner()} AND ${inner()})`],
      [2 * nested, () => `NOT (${inner()})`],
      [subqueries ? 6 : 0, () => subqueries.condition(columns)],
    );
  }

  /** `approximate` allows an average, whose last digit may differ between the engines. */
  function aggregate(type, approximate = false) {
    const call = (name, argument) =>
      `${name}(${argument !== '*' && choices.chance(20) ? 'DISTINCT ' : ''}${argument})` +
      (choices.chance(15) ? ` FILTER (WHERE ${condition(1)})` : '');
    const product = () =>
      `${choices.many(1, 2, 30, () => leaf('integer')).join(' * ')} * ${leaf(type)}${type === 'real' && choices.chance(30) ? ' / 4' : ''}`;
    const summand = () => (choices.chance(30) ? product() : value(type, 2));
    const average = () => call('avg', choices.chance(50) ? summand() : value('integer', 1));
    return choices.weighted(
      [type === 'integer' ? 4 : 0, () => call('count', '*')],
      [type === 'integer' ? 3 : 0, () => call('count', value(anyType(), 1))],
      [type === 'integer' || type === 'real' ? 4 : 0, () => call('sum', summand())],
      [type === 'huge' ? 3 : 0, () => call('sum', leaf(type))],
      [type === 'real' ? 4 : 0, () => (approximate ? average() : `floor(${average()} * 8)`)],
      [3, () => call(choices.pick(['min', 'max']), value(type, 1))],
    );
  }

  return { anyType, constant, value, condition, aggregate, comparable };
}

/** Random sequences of operators, each beside what it does to a plain array of rows. */
import { expect, test } from 'vitest';
import { countRows } from '../../src/factorisation/count.js';
import { branchOf } from '../../src/factorisation/factorisation.js';
import { brokenInvariant } from '../../src/factorisation/invariants.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { sliceRows } from '../../src/factorisation/rows.js';
import { attributesOf, isAncestor, keyOf, nodesOf, parentOf, subtreeNodes, visible } from '../../src/ftree/ftree.js';
import { isNormalised } from '../../src/ftree/restructure.js';
import { canMerge } from '../../src/ftree/select.js';
import { absorb } from '../../src/operators/absorb.js';
import { extend } from '../../src/operators/extend.js';
import { merge } from '../../src/operators/merge.js';
import { normalise } from '../../src/operators/normalise.js';
import { orderBy } from '../../src/operators/order-by.js';
import { outerJoin } from '../../src/operators/outer-join.js';
import { pathForm } from '../../src/operators/path-form.js';
import { product } from '../../src/operators/product.js';
import { project } from '../../src/operators/project.js';
import { pushDown } from '../../src/operators/push-down.js';
import { pushUp } from '../../src/operators/push-up.js';
import { select } from '../../src/operators/select.js';
import { selectWhere } from '../../src/operators/select-where.js';
import { setOperation } from '../../src/operators/set-operation.js';
import { slice } from '../../src/operators/slice.js';
import { swap } from '../../src/operators/swap.js';
import { valueAt } from '../../src/values/dictionary.js';
import { encodeValues } from '../../src/values/encode.js';
import { randomJoin } from '../support/joins.js';
import { random, readRows, rowsOf, sorted, wholeOf } from '../support/model.js';
import { long } from '../support/scratch.js';

const nodes = ({ ftree }) => visible(nodesOf(ftree));
const pairs = (f, related) =>
  nodes(f).flatMap((a) => nodes(f).flatMap((b) => (related(a, b) ? [[keyOf(a), keyOf(b)]] : [])));
const equal = (rows, a, b) => rows.filter((row) => row[a] !== null && row[a] === row[b]);
const tuples = (rows, names) => rows.map((row) => names.map((name) => row[name]));
const objects = (rows, names) => rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
const some = (rng, f, most) => rng.shuffle(attributesOf(f.ftree)).slice(0, rng.below(most + 1));

const COMPARISONS = {
  '=': (a, b) => a === b,
  '<>': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function computation(attributes, type, apply) {
  const compute = (columns, length) =>
    encodeValues(
      type,
      Array.from({ length }, (_, row) =>
        apply(columns.map(({ dictionary, codes }) => valueAt(dictionary, codes[row]))),
      ),
    );
  return { attributes, type, compute };
}

const total = (values) => values.reduce((sum, value) => sum + (value ?? 7), 0);

function sortKeys(rng, f) {
  return some(rng, f, 3).map((attribute) => ({ attribute, descending: rng() < 0.5, nullsFirst: rng() < 0.5 }));
}

function byKeys(keys) {
  return (a, b) => {
    for (const { attribute, descending, nullsFirst } of keys) {
      const rank = (value) => (value === null ? (nullsFirst ? -99 : 99) : descending ? -value : value);
      if (a[attribute] !== b[attribute]) return rank(a[attribute]) - rank(b[attribute]);
    }
    return 0;
  };
}

/** Each returns the next factorisation and its rows, or nothing where it does not apply. */
const MOVES = {
  swap(rng, f, rows) {
    const child = rng.pick(nodes(f).filter((node) => parentOf(f.ftree, node) !== null));
    if (child === undefined) return null;
    const swapped = swap(f, keyOf(child));
    for (const below of subtreeNodes(f.empty ? [] : child.children)) {
      expect(branchOf(swapped, below).unions).toBe(branchOf(f, below).unions);
    }
    return [swapped, rows];
  },
  merge(rng, f, rows) {
    const pair = rng.pick(pairs(f, (a, b) => canMerge(f.ftree, a, b)));
    return pair && [merge(f, ...pair), equal(rows, ...pair)];
  },
  absorb(rng, f, rows) {
    const pair = rng.pick(pairs(f, (a, b) => isAncestor(f.ftree, a, b)));
    return pair && [absorb(f, ...pair), equal(rows, ...pair)];
  },
  pushUp(rng, f, rows) {
    const pair = rng.pick(pairs(f, (a, b) => a !== b && parentOf(f.ftree, a) === parentOf(f.ftree, b)));
    if (pair === undefined) return null;
    const lowered = pushDown(f, ...pair);
    expect(isNormalised(lowered.ftree)).toBe(false);
    return [rng() < 0.5 ? pushUp(lowered, pair[0]) : normalise(lowered), rows];
  },
  select(rng, f, rows) {
    const [attribute, comparison, value] = [
      rng.pick(attributesOf(f.ftree)),
      rng.pick(Object.keys(COMPARISONS)),
      rng.below(3),
    ];
    const passes = (row) => row[attribute] !== null && COMPARISONS[comparison](row[attribute], value);
    return attribute && [select(f, attribute, comparison, value), rows.filter(passes)];
  },
  project(rng, f, rows) {
    const [kept, distinct] = [attributesOf(f.ftree).filter(() => rng() < 0.7), rng() < 0.3];
    const cut = tuples(rows, kept);
    return [
      project(f, kept, { distinct }),
      objects(distinct ? [...new Map(cut.map((row) => [JSON.stringify(row), row])).values()] : cut, kept),
    ];
  },
  product(rng, f, rows, name) {
    const other = randomJoin(rng, name);
    if (rows.length * other.rows.length > 600) return null;
    return [product(f, other.factorisation), rows.flatMap((row) => other.rows.map((more) => ({ ...row, ...more })))];
  },
  minimise: (_, f, rows) => [minimise(f), rows],
  extend(rng, f, rows, name) {
    const from = some(rng, f, 3);
    const apply = (values) => total(values) % 3;
    return [
      extend(f, name, computation(from, 'integer', apply)),
      rows.map((row) => ({ ...row, [name]: apply(from.map((a) => row[a])) })),
    ];
  },
  selectWhere(rng, f, rows) {
    const from = some(rng, f, 3);
    const apply = (values) => total(values) % 4 !== 1;
    return [selectWhere(f, computation(from, 'boolean', apply)), rows.filter((row) => apply(from.map((a) => row[a])))];
  },
  outerJoin(rng, f, rows, name) {
    const right = randomJoin(rng, name);
    if (rows.length * right.rows.length > 2000) return null;
    const names = attributesOf(right.factorisation.ftree);
    const attributes = some(rng, f, 2);
    const keys = attributes.map(() => rng.pick(names));
    const nullsMatch = rng() < 0.3;
    const joined = outerJoin(f, pathForm(right.factorisation, keys), { attributes, nullsMatch });
    const expected = rows.flatMap((row) => {
      const partners = right.rows.filter((more) =>
        attributes.every((a, i) => row[a] === more[keys[i]] && (nullsMatch || row[a] !== null)),
      );
      return (partners.length > 0 ? partners : objects([names.map(() => null)], names)).map((more) => ({
        ...row,
        ...more,
      }));
    });
    return [project(joined, [...attributesOf(f.ftree), ...names]), expected];
  },
  setOperation(rng, f, rows) {
    const [names, others] = [0, 1].map(() => rng.shuffle(attributesOf(f.ftree)).slice(0, 3));
    const operator = rng.pick(['union', 'intersect', 'except']);
    const combined = setOperation(
      operator,
      pathForm(project(f, names), names),
      pathForm(project(f, others), others),
      names,
    );
    const right = tuples(rows, others).map((row) => JSON.stringify(row));
    const matched = (row) =>
      right.includes(JSON.stringify(row)) && right.splice(right.indexOf(JSON.stringify(row)), 1).length > 0;
    const left = tuples(rows, names);
    const expected =
      operator === 'union'
        ? [...left, ...tuples(rows, others)]
        : left.filter((row) => matched(row) === (operator === 'intersect'));
    return [combined, objects(expected, names)];
  },
  page(rng, f, rows) {
    const names = attributesOf(f.ftree);
    const keys = sortKeys(rng, f);
    const [offset, limit] = [rng.below(rows.length + 2), rng.below(rows.length + 2)];
    const { columns } = wholeOf(f);
    const page = { ...orderBy(f, { keys, offset: BigInt(offset), limit: BigInt(limit) }), columns };
    const read = objects(readRows(page), names);
    const keyNames = keys.map(({ attribute }) => attribute);
    expect(tuples(read, keyNames)).toEqual(tuples(rows.toSorted(byKeys(keys)).slice(offset, offset + limit), keyNames));
    const whole = { ...orderBy(f, { keys, offset: 0n, limit: null }), columns };
    expect(readRows(sliceRows(whole, BigInt(offset), BigInt(limit)))).toEqual(
      readRows(whole).slice(offset, offset + limit),
    );
    return [slice(page), read];
  },
};

test('every operator gives the rows of the flat model, and keeps the invariants and normal form', () => {
  const applied = Object.fromEntries(Object.keys(MOVES).map((name) => [name, 0]));
  for (let seed = 1; seed <= (long ? 20_000 : 500); seed++) {
    const rng = random(seed);
    let { factorisation, rows } = randomJoin(rng);
    const history = ['build'];
    for (let step = 0; step < 9; step++) {
      const names = attributesOf(factorisation.ftree);
      const where = `seed ${seed}, after ${history.join(', ')}`;
      expect(
        [brokenInvariant(factorisation), isNormalised(factorisation.ftree), countRows(factorisation)],
        where,
      ).toEqual([null, true, BigInt(rows.length)]);
      expect(JSON.stringify(rowsOf(factorisation, names)), where).toBe(JSON.stringify(sorted(tuples(rows, names))));
      if (rows.length === 0 && rng() < 0.6) break;
      const name = rng() < 0.25 ? 'swap' : rng.pick(Object.keys(MOVES));
      const next = MOVES[name](rng, factorisation, rows, `s${step}_`);
      if (!next) continue;
      [factorisation, rows] = next;
      history.push(name);
      if (rows.length > 0) applied[name]++;
    }
  }
  expect(Math.min(...Object.values(applied))).toBeGreaterThan(30);
}, 1_200_000);

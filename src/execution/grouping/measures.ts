/** Each aggregate call as measures for the aggregation operator, and its state from their totals. */

import { conjuncts, constant, type Expression } from '../../expressions/expression.js';
import { type Factorisation, unionsAt } from '../../factorisation/factorisation.js';
import { ascending } from '../../factorisation/indexes.js';
import { doubles, integers } from '../../factorisation/scratch.js';
import { joinWeights, type Semiring, sumInto, type Weights, weightsOf } from '../../factorisation/weights.js';
import type { Attribute } from '../../ftree/ftree.js';
import type { Groups, Measure, Term } from '../../operators/aggregate.js';
import type { AggregateCall } from '../../sql/query.js';
import { truthOf } from '../compute/on-codes.js';
import { expand, type Monomial } from './polynomial.js';
import { columnOfRanks, negate, ranksOf, type State, semiringOf } from './summary.js';

/** A call's argument and FILTER, in the pieces that each become an attribute. */
export interface Pieces {
  readonly monomials: readonly Monomial[];
  readonly factors: readonly Expression[];
  readonly filters: readonly Expression[];
}

/** `whole` keeps the argument and the FILTER in one piece. */
export function piecesOf({ name, argument, filter }: AggregateCall, whole: boolean): Pieces {
  if (whole && argument !== null) {
    const { type } = argument;
    const factor: Expression =
      filter === null ? argument : { kind: 'case', type, operands: [filter, argument, constant(null, type)] };
    return { monomials: [{ negative: false, factors: [factor] }], factors: [factor], filters: [] };
  }
  const isExtreme = name === 'min' || name === 'max';
  const monomials = argument === null ? [] : isExtreme ? [{ negative: false, factors: [argument] }] : expand(argument);
  const factors = [...new Set(monomials.flatMap((monomial) => monomial.factors))];
  return { monomials, factors, filters: filter === null ? [] : conjuncts(filter) };
}

export interface Measured {
  readonly measures: readonly Measure[];
  stateOf(groups: Groups): State;
}

export function measuresOf(
  call: AggregateCall,
  { monomials, factors, filters }: Pieces,
  input: Factorisation,
  attributeOf: (piece: Expression) => Attribute,
): Measured {
  if (call.name === 'min' || call.name === 'max') {
    const attribute = attributeOf(factors[0]);
    const ranks: Term = { attribute, weigh: (dictionary, codes) => ranksOf(call, dictionary, codes) };
    const least: Measure = {
      semiring: 'least',
      terms: [ranks, ...filters.map((filter) => isTrue(attributeOf(filter), 'least'))],
    };
    const { dictionary } = unionsAt(input, attribute);
    return {
      measures: [least],
      stateOf: (groups) => ({ kind: 'extreme', column: columnOfRanks(dictionary, groups.totalOf(least)) }),
    };
  }
  const passes = filters.map((filter) => isTrue(attributeOf(filter), 'integer'));
  const nullable = factors.filter((factor) => hasNull(input, attributeOf(factor)));
  const present = (pieces: readonly Expression[]): Term[] => pieces.map((piece) => isPresent(attributeOf(piece)));
  const seen: Measure = { semiring: 'integer', terms: [...passes, ...present(nullable)] };
  const semiring = semiringOf(call);
  const sums = (call.name === 'count' ? [] : monomials).map((monomial): Measure => {
    const values = monomial.factors.map((factor) => ({ attribute: attributeOf(factor), weigh: weightsOf }));
    return {
      semiring,
      terms: [...values, ...passes, ...present(nullable.filter((factor) => !monomial.factors.includes(factor)))],
    };
  });
  const stateOf = (groups: Groups): State => {
    const totals = sums.map((sum, i) =>
      monomials[i].negative ? negate(semiring, groups.totalOf(sum)) : groups.totalOf(sum),
    );
    const total = totals.length === 0 ? null : totals.reduce((a, b) => add(semiring, a, b));
    return { kind: 'sum', seen: groups.totalOf(seen), total };
  };
  return { measures: [seen, ...sums], stateOf };
}

function hasNull(input: Factorisation, attribute: Attribute): boolean {
  const { dictionary, values } = unionsAt(input, attribute);
  return values.includes(dictionary.size);
}

function isPresent(attribute: Attribute): Term {
  return { attribute, weigh: ({ size }, codes) => indicator(codes, size, 0, 1) };
}

function isTrue(attribute: Attribute, semiring: Semiring): Term {
  const [yes, no] = semiring === 'least' ? [0, Number.POSITIVE_INFINITY] : [1, 0];
  return { attribute, weigh: (dictionary, codes) => indicator(truthOf({ dictionary, codes }), 1, yes, no) };
}

function indicator(codes: Int32Array, code: number, equal: number, other: number): Float64Array {
  const weights = doubles(codes.length);
  for (let i = 0; i < codes.length; i++) weights[i] = codes[i] === code ? equal : other;
  return weights;
}

function add(semiring: Semiring, a: Weights, b: Weights): Weights {
  const at = integers(2 * a.length);
  at.set(ascending(a.length));
  at.set(ascending(a.length), a.length);
  return sumInto(semiring, joinWeights(a, b), at, a.length);
}

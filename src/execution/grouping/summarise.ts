/** One pass for the plain aggregate calls, and one for each argument of a DISTINCT call. */
import { attributesIn, column, conjuncts, type Expression } from '../../expressions/expression.js';
import { expressionKey } from '../../expressions/text.js';
import { unionsAt } from '../../factorisation/factorisation.js';
import { aggregate } from '../../operators/aggregate.js';
import type { AggregateCall } from '../../sql/query.js';
import { applyInTurn } from '../plan/conditions.js';
import { define } from '../plan/define.js';
import type { Relation, Run } from '../plan/run.js';
import { projected, projectOptions, trimmed } from '../plan/trim.js';
import { measuresOf, piecesOf } from './measures.js';
import { combine, type Summary } from './summary.js';

export interface Grouping {
  readonly keys: readonly Expression[];
  readonly calls: readonly AggregateCall[];
}

/** The attributes that a grouping reads. */
export function inputsOf({ keys, calls }: Grouping): string[] {
  return attributesIn(...keys, ...calls.flatMap(({ argument, filter }) => [argument ?? [], filter ?? []].flat()));
}

export function countsDistinct({ name, distinct }: AggregateCall): boolean {
  return distinct && name !== 'min' && name !== 'max';
}

export function summarise(run: Run, relation: Relation, { keys, calls }: Grouping): Summary {
  const byArgument = new Map<string, AggregateCall[]>();
  for (const call of calls.filter(countsDistinct)) {
    const key = JSON.stringify([call.argument, call.filter].map((part) => part && expressionKey(part)));
    byArgument.set(key, [...(byArgument.get(key) ?? []), call]);
  }
  const passes = [...byArgument.values()].map((alike) => distinctPass(run, relation, { keys, calls: alike }));
  const plain = calls.filter((call) => !countsDistinct(call));
  // Some pass must see every group, also those in which no row passes a FILTER.
  if (plain.length > 0 || calls.every((call) => call.filter !== null))
    passes.push(plainPass(run, relation, { keys, calls: plain }));
  return passes.reduce(combine);
}

function distinctPass(run: Run, input: Relation, grouping: Grouping): Summary {
  const { keys, calls } = grouping;
  const argument = calls[0].argument as Expression;
  const need = { attributes: new Set(attributesIn(...keys, argument)), distinct: true };
  const filtered = applyInTurn(run, input, calls[0].filter === null ? [] : conjuncts(calls[0].filter), need);
  const { relation, attributes } = define(run, filtered, [...keys, argument], {
    attributes: new Set(),
    distinct: true,
  });
  const values = projected(run, relation, { attributes: new Set(attributes), distinct: true });
  const plain = calls.map((call) => ({
    ...call,
    argument: column(attributes[keys.length], argument.type),
    filter: null,
  }));
  const summary = plainPass(run, values, { keys: keys.map((key, i) => column(attributes[i], key.type)), calls: plain });
  return { ...summary, states: new Map([...summary.states.values()].map((state, i) => [calls[i], state])) };
}

function plainPass(
  run: Run,
  input: Relation,
  grouping: Grouping,
  whole: ReadonlySet<AggregateCall> = new Set(),
): Summary {
  const { keys, calls } = grouping;
  const pieces = calls.map((call) => piecesOf(call, whole.has(call) || (run.cautious && call.filter !== null)));
  const expressions = [...keys, ...pieces.flatMap(({ factors, filters }) => [...factors, ...filters])];
  const computes = expressions.some((expression) => expression.kind !== 'column');
  const lean = computes ? trimmed(run, input, { attributes: new Set(inputsOf(grouping)) }) : input;
  const { relation, attributes } = define(run, lean, expressions, { attributes: new Set() });
  const { factorisation } = relation;
  const attributeOf = (piece: Expression): string => attributes[expressions.indexOf(piece)];

  // An infinite factor times a sum is not the sum of the products, so such a call is computed row by row.
  const isInfinite = (piece: Expression): boolean => {
    const { dictionary } = unionsAt(factorisation, attributeOf(piece));
    return (
      dictionary.kind === 'numbers' &&
      dictionary.size > 0 &&
      !Number.isFinite(dictionary.numbers[0] - dictionary.numbers[dictionary.size - 1])
    );
  };
  const unsafe = calls.filter(({ name, argument }, i) => {
    const { factors, filters } = pieces[i];
    return (
      (name === 'sum' || name === 'avg') &&
      argument?.type === 'real' &&
      factors.length + filters.length > 1 &&
      factors.some(isInfinite)
    );
  });
  if (unsafe.length > 0) return plainPass(run, input, grouping, new Set([...whole, ...unsafe]));

  const measured = calls.map((call, i) => measuresOf(call, pieces[i], factorisation, attributeOf));
  const measures = measured.flatMap((call) => call.measures);
  const groups = aggregate(factorisation, attributes.slice(0, keys.length), measures, projectOptions(run, relation));
  const states = new Map(calls.map((call, i) => [call, measured[i].stateOf(groups)]));
  return { rows: groups.rows, keys: groups.keys, counts: groups.counts, states };
}

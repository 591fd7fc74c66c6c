/** Work that would stream too many combinations at once is done on ranges of one attribute's values. */
import { Draft } from '../../factorisation/draft.js';
import { ascending } from '../../factorisation/indexes.js';
import { type Attribute, nodeOf } from '../../ftree/ftree.js';
import { keepRange } from '../../operators/select.js';
import type { Relation, Run } from './run.js';

/** The most combinations that one part may visit in a step. */
const PART = 2 ** 21;

class TooMany extends Error {
  constructor(readonly combinations: number) {
    super('too many combinations for one part');
  }
}

export interface Split {
  readonly combinations: number;
  readonly parts: number;
  /** The rows of the parts from `first` up to `last`. */
  range(first: number, last: number): Relation;
}

/** The result of `work` if it streams little or cannot be split, and else a way to split its input. */
export function doOrSplit<T>(
  run: Run,
  relation: Relation,
  attributes: readonly Attribute[],
  work: (run: Run) => T,
): { readonly done: T } | Split {
  const onStream = (combinations: number): void => {
    if (combinations > PART) throw new TooMany(combinations);
  };
  const stepsBefore = run.steps?.length ?? 0;
  let combinations: number;
  try {
    return { done: work({ ...run, onStream }) };
  } catch (error) {
    if (!(error instanceof TooMany)) throw error;
    combinations = error.combinations;
  }
  run.steps?.splice(stepsBefore);
  const choices = attributes.map((attribute) => ({ attribute, codes: codesInUse(relation, attribute) }));
  const [widest] = choices.sort((a, b) => b.codes.length - a.codes.length);
  if (widest === undefined || widest.codes.length < 2) return { done: work({ ...run, onStream: run.announce }) };
  const { attribute, codes } = widest;
  const parts = Math.min(codes.length, Math.ceil((1.5 * combinations) / PART));
  const startOf = (part: number): number => Math.floor((part * codes.length) / parts);
  const range = (first: number, last: number): Relation => {
    const kept = { from: codes[startOf(first)], to: codes[startOf(last) - 1] + 1 };
    return { ...relation, factorisation: keepRange(relation.factorisation, attribute, kept) };
  };
  return { combinations, parts, range };
}

function codesInUse({ factorisation }: Relation, attribute: Attribute): Int32Array {
  const node = nodeOf(factorisation.ftree, attribute);
  const draft = new Draft(factorisation);
  draft.tighten(node);
  const { dictionary, values } = draft.branch(node).unions;
  const used = new Uint8Array(dictionary.size + 1);
  for (let entry = 0; entry < values.length; entry++) used[values[entry]] = 1;
  return ascending(used.length).filter((code) => used[code] === 1);
}

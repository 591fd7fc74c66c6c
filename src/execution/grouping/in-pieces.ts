/** Keeps the memory of a streamed aggregation bounded, by splitting its input and adding up the parts. */
import { Draft } from '../../factorisation/draft.js';
import { ascending } from '../../factorisation/indexes.js';
import { type Attribute, nodeOf } from '../../ftree/ftree.js';
import { keepRange } from '../../operators/select.js';
import type { Relation, Run } from '../plan/run.js';
import { combine, type Summary } from './summary.js';

/** The most combinations that one part may visit in a step. */
const PART = 2 ** 21;

class TooMany extends Error {
  constructor(readonly combinations: number) {
    super('too many combinations for one part');
  }
}

/** `work` on the whole, or, if it would stream too much, on ranges of the values of one of `attributes`. */
export function inPieces(
  run: Run,
  relation: Relation,
  attributes: readonly Attribute[],
  work: (run: Run, part: Relation) => Summary,
): Summary {
  const onStream = (combinations: number): void => {
    if (combinations > PART) throw new TooMany(combinations);
  };
  const stepsBefore = run.steps?.length ?? 0;
  let combinations: number;
  try {
    return work({ ...run, onStream }, relation);
  } catch (error) {
    if (!(error instanceof TooMany)) throw error;
    combinations = error.combinations;
  }
  run.steps?.splice(stepsBefore);
  run.announce(combinations);
  const widest = attributes
    .map((attribute) => ({ attribute, codes: codesInUse(relation, attribute) }))
    .reduce<{ attribute: Attribute; codes: Int32Array } | null>(
      (a, b) => (a === null || b.codes.length > a.codes.length ? b : a),
      null,
    );
  if (widest === null || widest.codes.length < 2) return work({ ...run, onStream: () => {} }, relation);
  const { attribute, codes } = widest;
  const parts = Math.min(codes.length, Math.ceil((1.5 * combinations) / PART));
  // Only the first part shows its steps.
  const announce = (inOnePart: number): void => run.announce(inOnePart * parts);
  const quiet: Run = { ...run, announce, options: { ...run.options, onProgress: undefined } };
  const later: Run = { ...quiet, steps: null, trace: run.checkAborted };
  const summaries: Summary[] = [];
  for (let part = 0; part < parts; part++) {
    const [from, last] = [
      codes[Math.floor((part * codes.length) / parts)],
      codes[Math.floor(((part + 1) * codes.length) / parts) - 1],
    ];
    const factorisation = keepRange(relation.factorisation, attribute, { from, to: last + 1 });
    let summary = inPieces(part === 0 ? quiet : later, { ...relation, factorisation }, attributes, work);
    // Summaries of like size are added up, so that no large one is copied for each part.
    while (summaries.length > 0 && summaries[summaries.length - 1].rows <= 2 * summary.rows)
      summary = combine(summaries.pop() as Summary, summary);
    summaries.push(summary);
    run.options.onProgress?.({ phase: 'streaming combinations', done: part + 1, total: parts, unit: 'steps' });
  }
  return summaries.reduceRight((sum, summary) => combine(summary, sum));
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

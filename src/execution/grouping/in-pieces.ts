/** Keeps the memory of a streamed aggregation bounded, by splitting its input and adding up the parts. */
import type { Attribute } from '../../ftree/ftree.js';
import type { Relation, Run } from '../plan/run.js';
import { doOrSplit } from '../plan/splitting.js';
import { combine, type Summary } from './summary.js';

/** `work` on the whole, or, if it would stream too much, on ranges of the values of one of `attributes`. */
export function inPieces(
  run: Run,
  relation: Relation,
  attributes: readonly Attribute[],
  work: (run: Run, part: Relation) => Summary,
): Summary {
  const split = doOrSplit(run, relation, attributes, (capped) => work(capped, relation));
  if ('done' in split) return split.done;
  const { combinations, parts } = split;
  run.announce(combinations);
  // Only the first part shows its steps.
  const announce = (inOnePart: number): void => run.announce(inOnePart * parts);
  const quiet: Run = { ...run, announce, options: { ...run.options, onProgress: undefined } };
  const later: Run = { ...quiet, steps: null, trace: run.checkAborted };
  const summaries: Summary[] = [];
  for (let part = 0; part < parts; part++) {
    let summary = inPieces(part === 0 ? quiet : later, split.range(part, part + 1), attributes, work);
    // Summaries of like size are added up, so that no large one is copied for each part.
    while (summaries.length > 0 && summaries[summaries.length - 1].rows <= 2 * summary.rows) {
      summary = combine(summaries.pop() as Summary, summary);
    }
    summaries.push(summary);
    run.options.onProgress?.({ phase: 'streaming combinations', done: part + 1, total: parts, unit: 'steps' });
  }
  return summaries.reduceRight((sum, summary) => combine(summary, sum));
}

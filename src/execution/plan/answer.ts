/** From a statement to its rows, which are still factorised. */
import { checkAborted } from '../../errors/control.js';
import { FdbError } from '../../errors/fdb-error.js';
import type { Rows } from '../../factorisation/rows.js';
import { withoutScratch } from '../../factorisation/scratch.js';
import { attributesOf, nodesOf, visible } from '../../ftree/ftree.js';
import { projectTree, unwantedSubtrees } from '../../ftree/project.js';
import { orderBy } from '../../operators/order-by.js';
import { removeNodes } from '../../operators/project.js';
import type { Trace } from '../../operators/trace.js';
import { estimateSize } from '../../optimiser/estimate.js';
import type { Statistics } from '../../optimiser/statistics.js';
import type { Order, Statement } from '../../sql/query.js';
import type { QueryOptions } from '../options.js';
import { evaluate, sortedInput } from './evaluate.js';
import type { Need, Relation, Run, Source, Step } from './run.js';
import { sample } from './sample.js';
import { projected, trimmed } from './trim.js';

export interface Request {
  readonly statement: Statement;
  readonly sources: ReadonlyMap<string, Source>;
  readonly options: QueryOptions;
  /** `plan` reads no data. `analyse` and `plan` keep the steps. `compile` wants a relation, in no order. */
  readonly purpose: 'query' | 'plan' | 'analyse' | 'compile';
}

export interface Answer {
  readonly rows: Rows;
  readonly statistics: Statistics;
  readonly steps: readonly Step[];
}

/** Streaming more combinations than this is announced first. */
const MANY = 10_000_000;

/** A projection that may hold more values than this, and many times its input, is left to enumeration. */
const LARGE = 1_000_000;

/**
 * Conditions and expressions are evaluated as early as they can be, and so on values that another condition would
 * have kept from them. If that fails on a value, the statement runs again in the order in which it was written.
 */
export function answer(request: Request): Answer {
  try {
    return attempt(request, false);
  } catch (error) {
    if (error instanceof FdbError && error.code === 'BAD_VALUE') return attempt(request, true);
    throw error;
  }
}

function attempt(request: Request, cautious: boolean): Answer {
  const { statement, options, purpose } = request;
  const run = startRun(request, cautious);
  const { query, columns } = statement;
  const shown = new Set(columns.map(({ attribute }) => attribute));
  const unordered: Order = { kind: 'order', input: query, keys: [], offset: 0n, limit: null };
  const sliced = query.kind === 'order' && (query.limit !== null || query.offset > 0n);
  const order = query.kind === 'order' && (purpose !== 'compile' || sliced) ? query : unordered;
  const { relation, need } = sortedInput(run, order, shown);
  const partial = order.limit !== null || options.sample !== undefined;
  const reduced =
    purpose === 'compile' && !partial
      ? projected(run, relation, need)
      : worthwhile(run, relation, need, partial && order.keys.length === 0, partial);
  let rows: Rows = {
    ...orderBy(reduced.factorisation, relation.paged ? { ...order, offset: 0n } : order, run.trace),
    columns,
  };
  if (options.sample !== undefined) {
    rows = sample(rows, options.sample, options.seed);
    run.trace('sample', () => `${options.sample} rows, each found by its number`, rows.factorisation);
  }
  return { rows, statistics: reduced.statistics, steps: run.steps ?? [] };
}

/** Enumeration can pass over a node that is not shown, so the last projection goes only as far as it pays. */
function worthwhile(run: Run, relation: Relation, need: Need, anyRows: boolean, partial: boolean): Relation {
  const { factorisation, statistics } = relation;
  const wanted = (attribute: string): boolean => need.attributes.has(attribute);
  if (visible(nodesOf(factorisation.ftree)).every((node) => node.attributes.some(wanted))) return relation;
  if (anyRows) {
    const gone = new Set(
      attributesOf({ ...factorisation.ftree, roots: unwantedSubtrees(factorisation.ftree, wanted) }),
    );
    return { ...relation, factorisation: removeNodes(factorisation, (name) => !gone.has(name), { trace: run.trace }) };
  }
  const lean = trimmed(run, relation, need);
  const { ftree } = lean.factorisation;
  if (partial || visible(nodesOf(ftree)).every((node) => node.attributes.some(wanted))) return lean;
  const size = estimateSize(projectTree(ftree, [...need.attributes]), statistics);
  return size <= Math.max(LARGE, 4 * estimateSize(ftree, statistics)) ? projected(run, lean, need) : lean;
}

/** A caller's callback may make factorisations of its own, which must outlive the query. */
function shielded<T>(callback: ((news: T) => void) | undefined): ((news: T) => void) | undefined {
  return callback && ((news) => withoutScratch(() => callback(news)));
}

function startRun({ statement, sources, options: given, purpose }: Request, cautious: boolean): Run {
  const options = { ...given, onProgress: shielded(given.onProgress), onNotice: shielded(given.onNotice) };
  const steps: Step[] | null = purpose === 'plan' || purpose === 'analyse' ? [] : null;
  let done = 0;
  let announced = false;
  let temporaries = 0;
  let last = performance.now();
  const trace: Trace = (operator, detail, result) => {
    checkAborted(options);
    options.onProgress?.({ phase: 'running the f-plan', done: ++done, total: null, unit: 'steps' });
    steps?.push({ operator, detail, result, ms: performance.now() - last });
    last = performance.now();
  };
  const announce = (combinations: number): void => {
    if (combinations < MANY || announced) return;
    announced = true;
    options.onNotice?.(
      `Streaming about ${combinations.toLocaleString('en')} rows, since an expression combines columns of different branches.`,
    );
  };
  return {
    sources,
    options,
    dry: purpose === 'plan',
    cautious,
    trace,
    checkAborted: () => checkAborted(options),
    steps,
    subqueries: [...statement.subqueries],
    answers: new Map(),
    temporary: () => `#${++temporaries}`,
    onStream: announce,
    announce,
    evaluate,
  };
}

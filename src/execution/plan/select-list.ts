/** A select list: its conditions go down to its input, and only the needed columns are computed. */
import { attributesIn, conjuncts, type Expression, rewrite } from '../../expressions/expression.js';
import { countRows } from '../../factorisation/count.js';
import type { Project } from '../../sql/query.js';
import { applyConditions } from './conditions.js';
import { crossesBranches, define } from './define.js';
import { pageOf } from './pages.js';
import { type Need, needing, type Relation, type Run } from './run.js';
import { doOrSplit } from './splitting.js';
import { withSubqueryValues } from './subqueries.js';

export function evaluateProject(run: Run, query: Project, need: Need, conditions: readonly Expression[]): Relation {
  const meanings = new Map(query.definitions.map(({ attribute, expression }) => [attribute, expression]));
  const held = conditions.filter((condition) => growth(condition, meanings) > MOST_GROWTH);
  const wanted = held.length === 0 ? need.attributes : needing(need.attributes, attributesIn(...held));
  const pushed = conditions
    .filter((condition) => !held.includes(condition))
    .flatMap((condition) =>
      conjuncts(
        withSubqueryValues(
          run,
          rewrite(condition, (part) => (part.kind === 'column' ? meanings.get(part.attribute) : undefined)),
        ),
      ),
    );
  const used = query.definitions.filter(({ attribute }) => wanted.has(attribute));
  const expressions = used.map(({ expression }) => withSubqueryValues(run, expression));
  const keys = need.page?.keys.flatMap((key) => {
    const meaning = meanings.get(key.attribute);
    return meaning?.kind === 'column' ? [{ ...key, attribute: meaning.attribute }] : [];
  });
  const page =
    need.page && held.length === 0 && keys?.length === need.page.keys.length ? { ...need.page, keys } : undefined;
  const inner = { attributes: new Set(attributesIn(...expressions)), distinct: need.distinct };
  const anyRows = page?.keys.length === 0 && page.limit !== null && !run.cautious ? page.offset + page.limit : null;
  const deferred: Expression[] | undefined = anyRows === null ? undefined : [];
  const unchecked = run.evaluate(run, query.input, { ...inner, page, deferred }, pushed);
  const input = deferred?.length ? enoughRows(run, unchecked, deferred, inner, anyRows as bigint) : unchecked;
  const names = used.map(({ attribute }) => attribute);
  // Combinations across branches can be far more than a page has, so the page is cut first.
  const pairs = expressions.some((expression) => crossesBranches(input, expression));
  const rows =
    page !== undefined && page.limit !== null && pairs && !input.paged ? pageOf(run, input, page, inner) : input;
  const { relation } = define(run, rows, expressions, { attributes: new Set(), distinct: need.distinct }, names);
  return applyConditions(run, relation, held, need);
}

/** At least `rows` of the rows that meet the conditions, or all that do. A short page needs only the first parts. */
function enoughRows(run: Run, input: Relation, conditions: readonly Expression[], need: Need, rows: bigint): Relation {
  const split = doOrSplit(run, input, attributesIn(...conditions), (capped) =>
    applyConditions(capped, input, conditions, need),
  );
  if ('done' in split) return split.done;
  const stepsBefore = run.steps?.length ?? 0;
  let found = enoughRows(run, split.range(0, 1), conditions, need, rows);
  for (let parts = 1; parts < split.parts && countRows(found.factorisation) < rows; ) {
    parts = Math.min(4 * parts, split.parts);
    run.steps?.splice(stepsBefore);
    found = applyConditions(run, split.range(0, parts), conditions, need);
  }
  return found;
}

/** A condition that is pushed through nested queries could otherwise double in size at each. */
const MOST_GROWTH = 200;

/** How many operands an expression gains when its columns are replaced by their meanings. */
function growth(expression: Expression, meanings: ReadonlyMap<string, Expression>): number {
  const operandsIn = ({ operands }: Expression): number =>
    operands.reduce((sum, operand) => sum + 1 + operandsIn(operand), 0);
  if (expression.kind === 'column') return operandsIn(meanings.get(expression.attribute) ?? expression);
  return expression.operands.reduce((sum, operand) => sum + growth(operand, meanings), 0);
}

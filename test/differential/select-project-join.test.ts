import { expect, it } from 'vitest';
import { long } from '../support/scratch.js';
import { selectProjectJoin } from './random-queries.js';
import { compareWithDuckDb, PLANNERS } from './run.js';

it('answers select-project-join queries as DuckDB does, under every optimiser and cost', {
  timeout: 3_600_000,
}, async () => {
  const ways = (choices) => [
    ...PLANNERS.map((options) => ({ options })),
    ...(choices.chance(10) ? [{ options: choices.pick(PLANNERS), compile: true }] : []),
  ];
  const { disagreements, tally } = await compareWithDuckDb(selectProjectJoin, ways, long ? 10_000 : 25);
  if (long) console.info(tally);
  expect(disagreements.join('\n\n')).toBe('');
  expect(tally.withRows).toBeGreaterThan(tally.queries / 4);
  expect(tally.unanswered + tally.pastSearchLimit).toBeLessThan(tally.queries / 10);
});

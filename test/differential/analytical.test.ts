import { expect, it } from 'vitest';
import { long } from '../support/scratch.js';
import { analytical } from './random-queries.js';
import { compareWithDuckDb, PLANNERS } from './run.js';

it('answers and compiles analytical queries as DuckDB does', { timeout: 3_600_000 }, async () => {
  const ways = (choices) => [
    { options: PLANNERS[0], explain: choices.chance(20) },
    { options: choices.pick(PLANNERS.slice(1)), compile: choices.chance(25) },
  ];
  const { disagreements, tally } = await compareWithDuckDb(analytical, ways, long ? 20_000 : 50);
  if (long) console.info(tally);
  expect(disagreements.join('\n\n')).toBe('');
  expect(tally.withRows).toBeGreaterThan(tally.queries / 4);
  expect(tally.unanswered + tally.pastSearchLimit).toBeLessThan(tally.queries / 10);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { random } from '../support/model.js';
import { scratch } from '../support/scratch.js';

const SQL = 'SELECT c.gene, c.paper, t.tag FROM cites c JOIN tags t ON t.gene = c.gene';
const directory = scratch();
const store = await open(join(directory, 'store'), { create: true });

beforeAll(async () => {
  const rng = random(1);
  const rows = (count, row) => Array.from({ length: count }, row);
  await store.import(
    'cites',
    rows(150_000, () => ({ gene: rng.below(500), paper: rng.below(3000) })),
  );
  await store.import(
    'tags',
    rows(1500, () => ({ gene: rng.below(500), tag: rng.below(40) })),
  );
  await store.compile('plain', SQL);
});
afterAll(() => store.close());

async function compileFor(text, name = 'tuned') {
  const workload = join(directory, 'workload.sql');
  writeFileSync(workload, text);
  const notices = [];
  const options = { workload, replace: true, onNotice: (notice) => notices.push(notice) };
  return { ...(await store.compile(name, SQL, options)), notices };
}

const answer = async (sql) => [...(await store.query(sql)).tuples()];

test('lifts the column that the queries need on top, says so, and gives the same answers', async () => {
  const query = 'SELECT paper, gene, tag FROM tuned ORDER BY paper, gene, tag LIMIT 5 OFFSET 200000';
  const tuned = await compileFor(`-- pages; by paper\n${query};\nSELECT ';';\n`);
  expect((await store.describe('plain')).ftree).toMatch(/^gene\(/);
  expect(tuned.ftree).toBe('paper(gene(tag))');
  expect(tuned.notices).toContain('Left out of the workload, for not reading "tuned": query 2.');
  expect(tuned.notices).toContainEqual(expect.stringMatching(/^Chose the f-tree paper\(gene\(tag\)\)\. .* as fast/));
  expect(await answer(query)).toEqual(await answer(query.replace('tuned', 'plain')));

  writeFileSync(join(directory, 'workload.sql'), 'no longer SQL');
  expect((await store.refresh('tuned')).ftree).toBe('paper(gene(tag))');
});

test('keeps the smallest f-tree when it serves, also beside other tables', async () => {
  const tuned = await compileFor('SELECT count(*) FROM TUNED x JOIN tags t ON t.gene = x.gene WHERE x.gene = 7');
  expect(tuned.ftree).toBe((await store.describe('plain')).ftree);
  expect(tuned.notices).toContainEqual(expect.stringMatching(/^Kept the smallest f-tree/));
});

test.each([
  ['', 'BAD_QUERY', /No query of the workload reads "fresh"/],
  ['SELECT * FROM cites', 'BAD_QUERY', /No query of the workload reads "fresh"/],
  ['SELECT tag FROM fresh; SELECT papers FROM fresh', 'UNKNOWN_COLUMN', /^In query 2 of the workload: .*"papers"/],
  ['SELECT FROM WHERE', 'SQL_SYNTAX', /^In query 1 of the workload/],
  ['SELECT * FROM fresh WHERE paper = $1', 'BAD_PARAMETER', /Write a typical value/],
  ["SELECT CAST('x' || tag AS integer) FROM fresh", 'BAD_VALUE', /^In query 1 of the workload/],
])('refuses the workload %j, and stores nothing', async (text, code, message) => {
  await expect(compileFor(text, 'fresh')).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  expect((await store.list()).map(({ name }) => name)).not.toContain('fresh');
});

import { expect, test } from 'vitest';
import { explanationText } from '../../cli/reports/explanation-text.js';
import { jsonText } from '../../cli/reports/json-text.js';
import { styleFor } from '../../cli/session/style.js';
import { factorise, formatFactorisation } from '../../src/algebra.js';

const NAMES = Array.from({ length: 2000 }, (_, i) => `c${i}`);

test('JSON may nest as deep as the longest path', () => {
  const nodes = NAMES.reduceRight((children, name) => [{ attributes: [name], children }], []);
  const found = [];
  for (let [node] = JSON.parse(jsonText(nodes)); node; [node] = node.children) found.push(...node.attributes);
  expect(found).toEqual(NAMES);
});

test('the expression of the longest path has its first row', () => {
  const rows = [NAMES.map(() => 0), NAMES.map(() => 1)];
  const first = NAMES.map((name) => `⟨${name}:0⟩`).join(' × ');
  expect(formatFactorisation(factorise(rows, { columns: NAMES }))).toBe(`${first} ∪ …`);
});

test('a long plan on a large f-tree lists every step, and draws the first f-tree and the last', async () => {
  const steps = ['a', 'b', 'c', 'd'].map((name) => ({
    operator: 'swap',
    detail: name,
    ftree: [...NAMES, `only_${name}`].join(),
    cost: 1,
  }));
  const text = await explanationText({ steps, planCost: 1, resultCost: 1 }, { width: 80, style: styleFor({}) });
  expect(text.match(/swap \w|only_\w/g)).toEqual(['swap a', 'only_a', 'swap b', 'swap c', 'swap d', 'only_d']);
});

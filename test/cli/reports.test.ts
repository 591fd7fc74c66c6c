import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';
import { descriptionText } from '../../cli/reports/description-text.js';
import { explanationText } from '../../cli/reports/explanation-text.js';
import { byteSize, duration } from '../../cli/reports/figures.js';
import { ftreeSvg } from '../../cli/reports/ftree-svg.js';
import { gainLine } from '../../cli/reports/gain-line.js';
import { jsonText } from '../../cli/reports/json-text.js';
import { listText } from '../../cli/reports/list-text.js';
import { ProgressLine } from '../../cli/session/progress-line.js';
import { styleFor } from '../../cli/session/style.js';

const page = { width: 80, style: styleFor({}) };
const node = (name, storedValues, ...children) => ({
  attributes: [name],
  storedValues,
  singletons: 2 * storedValues,
  children,
});
const names = (nodes) => nodes.flatMap(({ attributes, children }) => [...attributes, ...names(children)]);

function described(nodes, fields = {}) {
  const columns = names(nodes).map((name) => ({ name, type: 'text' }));
  const sizes = { rows: 1000n, storedValues: 100, singletons: 200, bytes: 1234, cost: 1.49999999 };
  return { name: 't', sql: null, columns, ftree: 'a', nodes, staleSources: [], ...sizes, ...fields };
}
const branching = [node('a', 10, node('b', 20, node('c d', 30)), node('e', 40))];

test('the gain line gives rows, values, bytes and the ratio, and admits a small gain', () => {
  expect(gainLine(described(branching))).toBe('t: 1,000 rows, 100 stored values, 1.2 kB; flat is 40x as large.');
  expect(gainLine(described(branching, { storedValues: 3200 }))).toContain('flat is 1.3x as large (little gain).');
  expect(gainLine(described(branching, { storedValues: 500, sql: 'q' }))).toContain('flat is 8.0x as large.');
  expect(gainLine(described(branching, { rows: 80n, storedValues: 40, sql: 'q' }))).toContain(
    '8.0x as large (little gain: as in a join on keys',
  );
  expect(gainLine(described(branching, { rows: 0n, storedValues: 0 }))).toBe('t: 0 rows, 0 stored values, 1.2 kB.');
  expect(gainLine(described(branching, { rows: 10n ** 400n }))).not.toMatch(/Infinity|NaN/);
});

test('figures round into the next unit', () => {
  expect([999, 1000, 9949, 999_600, 12e9].map(byteSize)).toEqual(['999 B', '1.0 kB', '9.9 kB', '1.0 MB', '12 GB']);
  expect([59, 61, 3599, 7260].map(duration)).toEqual(['59 s', '1 min 1 s', '1 h 0 min', '2 h 1 min']);
});

test('JSON has all the digits of a bigint, and no control characters', () => {
  const report = { rows: 2n ** 70n, name: 'a\u009b\u202e\x1b"', gone: undefined, list: [], none: null };
  expect(jsonText(report)).toBe(
    '{"rows": 1180591620717411303424, "name": "a\\u009b\\u202e\\u001b\\"", "list": [], "none": null}\n',
  );
  const long = described(branching, { rows: 5 });
  expect(JSON.parse(jsonText([long, long]))).toEqual([long, long]);
});

describe('in the terminal', () => {
  test('describe draws the f-tree with its sizes', async () => {
    const text = await descriptionText(described(branching, { staleSources: ['orders'] }), page);
    expect(text).toContain(
      [
        'f-tree       type  stored  unshared',
        'a            text      10        20',
        '├─ b         text      20        40',
        '│  └─ "c d"  text      30        60',
        '└─ e         text      40        80',
      ].join('\n'),
    );
    expect(text).toMatch(/^s\(T\) +1\.5$/m);
    expect(text).toMatch(/^stale +orders: replaced or dropped/m);
  });

  test('a deep f-tree with wide, long and hostile names fits, and its figures line up', async () => {
    const last = node('名前'.repeat(50), 1, node('\x1b[2Jgone', 2), node('last', 3));
    const path = Array.from({ length: 200 }).reduce((child, _, i) => node(`c${i}`, i, child), last);
    const text = await descriptionText(described([path]), page);
    expect(text).not.toContain('\x1b');
    const drawing = text.split('\n\n')[1].split('\n');
    expect(drawing).toHaveLength(204);
    expect(new Set(drawing.map((line) => stringWidth(line)))).toEqual(new Set([80]));
    expect(drawing.at(-1)).toMatch(/^└─ last +text +3 +6$/);
  });

  test('list has headings only on a terminal, and marks what is stale', async () => {
    const listed = [described(branching), described(branching, { name: 'u', sql: 'x', staleSources: ['T', 'v'] })];
    expect((await listText(listed, page)).split('\n')[0]).toMatch(/^name +columns +rows/);
    expect(await listText(listed, { ...page, width: null })).toMatch(
      /^t .* imported\nu .* stale: T replaced, v dropped\n$/,
    );
  });

  test('explain draws an f-tree only when it changes', async () => {
    const step = (operator, ftree) => ({ operator, detail: 'b', ftree, cost: 1 });
    const steps = [step('load', 'a(b=c)'), step('select', 'a(b=c)'), step('swap', 'b=c(a)')];
    expect(await explanationText({ steps, planCost: 1, resultCost: 1 }, page)).toBe(
      '1. load b  (s(T) = 1)\n     a\n     └─ b=c\n\n2. select b  (s(T) = 1)\n\n3. swap b  (s(T) = 1)\n     b=c\n     └─ a\n\n' +
        'plan s(f) = 1, result s(T) = 1\n',
    );
  });
});

describe('the picture', () => {
  test('has the stored and flat size at each node, in boxes that do not overlap', async () => {
    const svg = await ftreeSvg(described([...branching, node('a much longer name than the others', 7, node('x', 8))]));
    const texts = [...svg.matchAll(/<g>[\s\S]*?<\/g>/g)].map(([box]) =>
      [...box.matchAll(/>([^<]+)<\/text>/g)].map((m) => m[1]),
    );
    expect(texts).toHaveLength(6);
    expect(texts[2]).toEqual(['c d', 'stored', '30', 'flat', '1,000']);
    const boxes = [...svg.matchAll(/class="box" x="(\S+)" y="(\S+)" width="(\S+)"/g)].map((m) =>
      m.slice(1).map(Number),
    );
    const overlaps = ([x, y, width], other) => y === other[1] && x < other[0] + other[2] && other[0] < x + width;
    expect(boxes.map((box) => boxes.filter((other) => overlaps(box, other)).length)).toEqual([1, 1, 1, 1, 1, 1]);
    expect(Math.max(...boxes.map(([x, , width]) => x + width))).toBeLessThan(Number(/width="(\d+)"/.exec(svg)[1]));
  });

  test('keeps names as text', async () => {
    const name = '</text><script>&"\x01\uffff';
    const svg = await ftreeSvg(described([node(name, 1)], { name }));
    expect(svg).toContain('>&#60;/text&#62;&#60;script&#62;&#38;&#34;\\u0001\ufffd</text>');
    expect(new Set(svg.match(/(?<=<)\w+/g))).toEqual(new Set(['svg', 'title', 'style', 'rect', 'text', 'g']));
  });
});

test('progress waits a moment, gives the time left, fits its line and erases itself', () => {
  const written = [];
  let now = 0;
  const line = new ProgressLine({ columns: 60, write: (text) => written.push(text) }, () => now);
  const show = (at, done, phase = 'reading a.csv') => {
    now = at;
    line.show({ phase, done, total: 100, unit: 'bytes' });
  };
  show(0, 0);
  expect(written).toEqual([]);
  show(2000, 25);
  show(2010, 26);
  expect(written).toEqual(['\r\x1b[Kreading a.csv  ████░░░░░░░░░░░░ 25%, 6 s left']);
  show(3000, 50, `reading \n${'名'.repeat(90)}`);
  expect(written[1]).not.toContain('\n');
  expect(stringWidth(written[1])).toBeLessThan(60);
  line.clear();
  line.clear();
  expect(written.slice(2)).toEqual(['\r\x1b[K']);
});

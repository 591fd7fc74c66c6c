import { expect, test } from 'vitest';
import { Branch, branchOf, unionsAt, unionsOf } from '../../src/factorisation/factorisation.js';
import { brokenInvariant } from '../../src/factorisation/invariants.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { EMPTY_TREE, keyOf, nodesOf, visible } from '../../src/ftree/ftree.js';
import { checkLoaded } from '../../src/storage/loader/check-loaded.js';
import { loadRange } from '../../src/storage/loader/load-range.js';
import { Loader } from '../../src/storage/loader/loader.js';
import { encodeRecords } from '../../src/storage/records/encode-records.js';
import { random } from '../support/model.js';
import { long } from '../support/scratch.js';
import { contentsOf, namedTable, randomFactorisation } from './samples.js';

/** Encodes, and returns a way to load afresh that notes which records are fetched. */
function stored({ columns, factorisation }, recordBytes) {
  const records = [...encodeRecords(factorisation, recordBytes)];
  const bytes = records.reduce((sum, record) => sum + record.length, 0);
  const open = () => {
    const fetched = [];
    const fetch = (number) => records[fetched[fetched.push(number) - 1]];
    const source = { bytes, fetch, damaged: (reason) => new Error(reason) };
    const loader = new Loader({ columns, ftree: factorisation.ftree }, source, () => {});
    return { loader, fetched, share: () => fetched.reduce((sum, number) => sum + records[number].length, 0) / bytes };
  };
  return { records, bytes, open };
}

function expectRoundTrip(named, recordBytes) {
  const { records, open } = stored(named, recordBytes);
  const { loader, fetched } = open();
  expect(contentsOf({ ...named, factorisation: loader.factorisation })).toBe(contentsOf(named));
  expect(checkLoaded(loader.factorisation)).toBeNull();
  expect(fetched.toSorted((a, b) => a - b)).toEqual(records.map((_, number) => number));
}

/** The codes under one entry, as nested text. */
function subtreeText(input, node, entry) {
  const under = node.children.map((child) => {
    const { unions, links } = branchOf(input, child);
    const union = links?.[entry] ?? entry;
    const from = unions.offsets?.[union] ?? union;
    const length = (unions.offsets?.[union + 1] ?? union + 1) - from;
    return Array.from({ length }, (_, i) => subtreeText(input, child, from + i)).join('+');
  });
  return `${branchOf(input, node).unions.values[entry]}(${under})`;
}

function entriesBetween(input, root, from, to) {
  const entries = [...branchOf(input, root).unions.values.entries()].filter(([, code]) => code >= from && code < to);
  return entries.map(([entry]) => subtreeText(input, root, entry));
}

test('random factorisations come back exactly, however they are cut into records', () => {
  for (let seed = 0; seed < (long ? 5000 : 27); seed++) {
    expectRoundTrip(randomFactorisation(seed, seed % 10 === 0 ? 400 : 30), [1, 20, undefined][seed % 3]);
  }
});

test('a range has the entries asked for, with all below them', () => {
  let partial = 0;
  for (let seed = 0; seed < (long ? 5000 : 27); seed++) {
    const rng = random(seed);
    const named = randomFactorisation(seed, 60);
    const { loader } = stored(named, rng.pick([1, 10, 40])).open();
    for (let i = 0; i < 4; i++) {
      const root = rng.pick(visible(named.factorisation.ftree.roots));
      const from = rng.below(branchOf(named.factorisation, root).unions.dictionary.size + 2);
      const to = from + rng.below(5);
      const part = loadRange(loader, keyOf(root), from, to);
      partial += Number(part !== loader.factorisation);
      expect(brokenInvariant(part)).toBeNull();
      expect(entriesBetween(part, root, from, to)).toEqual(entriesBetween(named.factorisation, root, from, to));
    }
  }
  expect(partial).toBeGreaterThan(20);
});

test('the empty relation, the nullary tuple and a column of NULLs come back', () => {
  expectRoundTrip(namedTable(['a', 'b'], [], ['text', 'real']));
  expectRoundTrip(namedTable(['a', 'b'], [[null, null]], ['text', 'date']));
  for (const empty of [true, false]) {
    expectRoundTrip({ columns: [], factorisation: { ftree: EMPTY_TREE, branches: new Map(), empty } });
  }
});

test('a path of 2,000 columns comes back', () => {
  const names = Array.from({ length: 2000 }, (_, i) => `c${i}`);
  const rows = [0, 1, 2, 2].map((row) => names.map((_, i) => (i < 1990 ? row + i : 0)));
  expectRoundTrip(namedTable(names, rows));
});

test('dictionaries of several pages, and a value larger than a page, come back', () => {
  const rows = Array.from({ length: 33_000 }, (_, i) => [3 * i, i === 7 ? 'x'.repeat(300_000) : `value ${i}`]);
  expectRoundTrip(namedTable(['a', 'b'], rows));
});

test('an oversized child gets records of its own', () => {
  const rows = Array.from({ length: 60_000 }, (_, i) => [i < 59_000 ? 0 : i, (i * i) % 1_000_003]);
  const named = namedTable(['a', 'b'], rows);
  const { loader, share } = stored(named, 1000).open();
  expect(unionsAt(loadRange(loader, 'a', 500, 501), 'b').values).toHaveLength(1);
  expect(share()).toBeLessThan(0.05);
});

/** Genes with their papers. Every tenth gene shares the papers of an earlier one. */
function genes() {
  const rng = random(5);
  const rows = [];
  for (let gene = 0; gene < 2000; gene++) {
    const papers = random(gene % 10 === 9 ? rng.below(gene) : gene);
    for (let i = 0; i < 20; i++) rows.push([gene, papers.below(50_000)]);
  }
  return namedTable(['gene', 'paper'], rows);
}

test('one value of the root takes few records, even of a shared child', () => {
  const named = genes();
  expect(nodesOf(named.factorisation.ftree).some((node) => branchOf(named.factorisation, node).links)).toBe(true);
  const { open } = stored(named, 500);
  for (const code of [0, 672, 1009, 1999]) {
    const { loader, share } = open();
    expect(unionsAt(loadRange(loader, 'gene', code, code + 1), 'paper').entryCount).toBe(20);
    expect(share()).toBeLessThan(0.05);
  }
});

test('nothing but the header is fetched until an array is read, and then only once', () => {
  const { loader, fetched } = stored(genes()).open();
  const papers = unionsAt(loader.factorisation, 'paper');
  expect([papers.type, papers.entryCount > 30_000, fetched]).toEqual(['integer', true, [0]]);
  expect(papers.values).toBe(papers.values);
  const forValues = fetched.length;
  expect(papers.offsets).toBe(papers.offsets);
  expect(fetched).toHaveLength(forValues);
  expect(papers.dictionary).toBe(papers.dictionary);
  expect(fetched).toHaveLength(forValues + 1);
});

test('a range of what is all loaded is the whole', () => {
  const named = genes();
  const { loader } = stored(named, 500).open();
  expect(loadRange(loader, 'gene', 3, 4)).not.toBe(loader.factorisation);
  checkLoaded(loader.factorisation);
  expect(loadRange(loader, 'gene', 3, 4)).toBe(loader.factorisation);
});

test.each([[1.5], [Math.PI]])('%d in a dictionary of integers is refused as it is unpacked', (number) => {
  const { factorisation } = namedTable(['a'], [[number]]);
  const { loader } = stored({ columns: [{ name: 'a', type: 'integer' }], factorisation }).open();
  expect(() => unionsAt(loader.factorisation, 'a').dictionary).toThrow(/divisor|other numbers/);
});

test.each([
  ['a fraction as an integer', 'integer', { kind: 'numbers', numbers: Float64Array.of(0.5) }],
  ['2 as a boolean', 'boolean', { kind: 'numbers', numbers: Float64Array.of(2) }],
  ['minus zero', 'real', { kind: 'numbers', numbers: Float64Array.of(-0) }],
  ['bytes that are not UTF-8', 'text', { kind: 'text', bytes: Buffer.of(0xc3), offsets: Int32Array.of(0, 1) }],
])('%s is found', (_, type, fields) => {
  const { ftree } = minimise(namedTable(['a'], [[1]]).factorisation);
  const unions = unionsOf({ type, size: 1, ...fields }, Int32Array.of(0), null);
  const branches = new Map([['a', new Branch(unions, null, true)]]);
  expect(checkLoaded({ ftree, branches, empty: false })).toMatch(`other than ${type}`);
});

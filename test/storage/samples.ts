/** Factorisations to store, and a plain form to compare them in. */
import { factoriseTable } from '../../src/compiler/from-table.js';
import { Branch, branchOf, unionsOf } from '../../src/factorisation/factorisation.js';
import { minimise } from '../../src/factorisation/minimise.js';
import { hiddenAttribute, isHidden, nodesOf } from '../../src/ftree/ftree.js';
import { valueAt } from '../../src/values/dictionary.js';
import { encodeValues } from '../../src/values/encode.js';
import { toInteger } from '../../src/values/value.js';
import { random, tableOf } from '../support/model.js';

const WORDS = ['', 'a', 'ab', 'abc', 'é', 'éa', 'è', '\ufeffmark', '😀', '\0', 'GO:00', 'a\nb', '__proto__'];
const REALS = [Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 5e-324, 1.7976931348623157e308, 0];

const MAKERS = [
  ['integer', (rng, size) => rng.below(3 * size) - size],
  ['integer', (rng) => Math.round((rng() - 0.5) * 2 * Number.MAX_SAFE_INTEGER) + 0],
  ['integer', (rng) => toInteger(BigInt(rng.below(2000) - 1000) << BigInt(rng.below(200)))],
  ['real', (rng) => (rng.below(100_000) - 50_000) / 100],
  ['real', (rng) => (rng() < 0.2 ? rng.pick(REALS) : (rng() - 0.5) * 10 ** rng.below(30))],
  ['text', (rng, size) => rng.pick(WORDS) + rng.pick(WORDS) + (rng() < 0.8 ? rng.below(size) : '')],
  ['boolean', (rng) => rng() < 0.5],
  ['date', (rng) => rng.below(40_000) - 20_000],
  ['timestamp', (rng) => (1_600_000_000 + rng.below(1e8)) * 1e6],
  ['timestamp', (rng) => toInteger(BigInt(rng.below(2e9)) * 100_000_001n)],
];

function randomUnions(rng, dictionary, unionCount, longest, nullable) {
  const codes = dictionary.size + Number(nullable);
  const values = [];
  const offsets = [0];
  for (let union = 0; union < unionCount; union++) {
    const drawn = new Set(Array.from({ length: 1 + rng.below(longest) }, () => rng.below(codes)));
    for (const code of [...drawn].sort((a, b) => a - b)) values.push(code);
    offsets.push(values.length);
  }
  return unionsOf(dictionary, Int32Array.from(values), Int32Array.from(offsets));
}

/** A minimised forest with every type, NULLs, shared subtrees and counts. No node has far more than `size` entries. */
export function randomFactorisation(seed, size = 40) {
  const rng = random(seed);
  const columns = [];
  const branches = new Map();
  const dependencies = [];
  const hang = (attribute, dictionary, parentEntries, longest) => {
    const linked = parentEntries > 1 && (parentEntries > size || rng() < 0.4);
    const unionCount = linked ? 1 + rng.below(Math.min(size, parentEntries)) : parentEntries;
    const unions = randomUnions(rng, dictionary, unionCount, longest, !isHidden(attribute));
    const links = linked ? Int32Array.from({ length: parentEntries }, () => rng.below(unionCount)) : null;
    branches.set(attribute, new Branch(unions, links, false));
    return unions.entryCount;
  };
  const grow = (path, parentEntries) => {
    const [type, make] = rng.pick(MAKERS);
    const attributes = Array.from({ length: rng() < 0.15 ? 2 : 1 }, (_, i) => `c${columns.length + i}`);
    columns.push(...attributes.map((name) => ({ name, type })));
    const values = Array.from({ length: 1 + rng.below(size) }, () => make(rng, size));
    const longest = parentEntries === 1 ? 2 * size : rng.pick([1, 3, 8]);
    const entries = hang(attributes[0], encodeValues(type, values).dictionary, parentEntries, longest);
    const set = [...path, attributes[0]];
    const children = Array.from({ length: rng.below(4 - path.length) }, () => grow(set, entries));
    if (rng() < 0.3) {
      const count = hiddenAttribute();
      hang(count, encodeValues('integer', [1, 2, rng.pick([3, 2n ** 70n])]).dictionary, entries, 1);
      children.push({ attributes: [count], children: [] });
      dependencies.push([...set, count]);
    } else if (children.length === 0) dependencies.push(set);
    return { attributes, children };
  };
  const roots = Array.from({ length: rng() < 0.2 ? 2 : 1 }, () => grow([], 1));
  const relations = dependencies.map((set) => set.filter((attribute) => !isHidden(attribute)));
  const ftree = { roots, dependencies, relations, constants: [] };
  return { columns: rng.shuffle(columns), factorisation: minimise({ ftree, branches, empty: false }) };
}

export function namedTable(names, rows, types) {
  const table = tableOf(names, rows, types);
  const columns = names.map((name, i) => ({ name, type: table.columns[i].dictionary.type }));
  return { columns, factorisation: minimise(factoriseTable(table, { order: names })) };
}

/** Everything in a factorisation, with hidden attributes numbered by position. Equal for an exact copy. */
export function contentsOf({ columns, factorisation }) {
  const { ftree, empty } = factorisation;
  const hidden = nodesOf(ftree).flatMap(({ attributes }) => attributes.filter(isHidden));
  const plain = (set) => set.map((attribute) => (isHidden(attribute) ? hidden.indexOf(attribute) : attribute));
  const nodes = nodesOf(ftree).map((node) => {
    const { unions, links } = branchOf(factorisation, node);
    const { type, unionCount, entryCount, dictionary, values, offsets } = unions;
    const texts = Array.from({ length: dictionary.size }, (_, code) => String(valueAt(dictionary, code)));
    const arrays = [values, offsets, links].map((array) => array?.join() ?? null);
    return [plain(node.attributes), node.children.length, type, unionCount, entryCount, texts, arrays];
  });
  const sets = [ftree.dependencies, ftree.relations, [ftree.constants]].map((list) => list.map(plain));
  return JSON.stringify({ columns, empty, sets, nodes });
}

/** What a store holds under a name, in the form of `contentsOf`. */
export async function storedContents(store, name) {
  const entry = store.find(name);
  const reader = await store.acquire(entry);
  try {
    return contentsOf({ columns: entry.columns, factorisation: reader.load() });
  } finally {
    reader.release();
  }
}

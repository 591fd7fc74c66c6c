/**
 * A product is an object and a union is an array, under the name of its node's first column:
 *
 *     {"item":[
 *     {"item":"Cheese","oid":[{"oid":1},{"oid":3,"#count":2}],"location":[{"location":"Antalya"}]},
 *     ...
 *
 * JSON cannot share, so a shared subtree is written wherever it occurs.
 */
import { namedFactorisation } from '../../src/execution/named.js';
import { branchOf, type Factorisation } from '../../src/factorisation/factorisation.js';
import type { Rows } from '../../src/factorisation/rows.js';
import { singletons } from '../../src/factorisation/sizes.js';
import { type FNode, isHiddenNode, keyOf, nodesOf, visible } from '../../src/ftree/ftree.js';
import { valueAt } from '../../src/values/dictionary.js';
import { Block } from './block.js';
import { CellCache, type CellEncoder } from './cell-cache.js';
import { CHUNK_BYTES, type Chunk, type EncodeSettings } from './encoder.js';
import { jsonValue } from './json.js';

export async function* encodeNestedJson(rows: Rows, settings: EncodeSettings): AsyncGenerator<Chunk> {
  const { columns, factorisation } = namedFactorisation(rows);
  if (factorisation.empty) {
    const unions = visible(factorisation.ftree.roots).map((root) => `${JSON.stringify(keyOf(root))}:[]`);
    yield { bytes: Buffer.from(`{${unions.join(',')}}\n`), rows: 0 };
    return;
  }
  const shortestMember = Math.min(...columns.map(({ name }) => name.length)) + '"":0,'.length;
  await settings.needRoom(Number(singletons(factorisation)) * shortestMember);
  let countKey = '#count';
  while (columns.some(({ name }) => name === countKey)) countKey = `#${countKey}`;
  const walk = new Walk(factorisation, countKey);
  const blocks = [new Block(), new Block()];
  for (let turn = 0; !walk.finished; turn++) {
    const length = walk.fill(blocks[turn % 2]);
    yield { bytes: blocks[turn % 2].bytes.subarray(0, length), rows: 0 };
  }
}

/** A node, and where the walk stands in it. The top level is the imaginary entry above the roots. */
interface Level {
  readonly parent: Level | null;
  readonly children: Level[];
  /** Its column in the cell cache. */
  readonly cell: number;
  readonly values: Int32Array;
  readonly offsets: Int32Array | null;
  readonly links: Int32Array | null;
  /** The text before a union, and between its entries. */
  readonly opening: string;
  readonly between: string;
  /** The product of the hidden counts under an entry. Null if there are none. */
  readonly countAt: ((entry: number) => bigint) | null;
  entry: number;
  end: number;
  nextChild: number;
}

class Walk {
  private readonly cache: CellCache;
  private level: Level | null;

  constructor(
    input: Factorisation,
    private readonly countKey: string,
  ) {
    const nodes = visible(nodesOf(input.ftree));
    const dictionaries = nodes.map((node) => branchOf(input, node).unions.dictionary);
    const cells = nodes.map((node, i): CellEncoder => {
      const keys = node.attributes.map((name) => JSON.stringify(name));
      return (value) => `{${keys.map((key) => `${key}:${jsonValue(value, dictionaries[i].type)}`).join(',')}`;
    });
    this.cache = new CellCache(dictionaries, cells);
    const blank = { cell: -1, values: new Int32Array(0), offsets: null, links: null, opening: '', between: '' };
    const start = { entry: 0, end: 1, nextChild: 0 };
    const { roots } = input.ftree;
    const top: Level = { ...blank, ...start, parent: null, children: [], countAt: countsUnder(input, roots) };
    const addChildren = (parent: Level, children: readonly FNode[]): void => {
      for (const node of visible(children)) {
        const { unions, links } = branchOf(input, node);
        const lineEnd = parent === top ? '\n' : '';
        const before = parent === top && parent.children.length === 0 ? '{' : ',';
        const level: Level = {
          cell: nodes.indexOf(node),
          values: unions.values,
          offsets: unions.offsets,
          links,
          opening: `${before}${JSON.stringify(keyOf(node))}:[${lineEnd}`,
          between: `,${lineEnd}`,
          ...start,
          parent,
          children: [],
          countAt: countsUnder(input, node.children),
        };
        parent.children.push(level);
        addChildren(level, node.children);
      }
    };
    addChildren(top, roots);
    this.level = top;
  }

  get finished(): boolean {
    return this.level === null;
  }

  /** Walks on until the block holds a chunk, and returns its length. */
  fill(block: Block): number {
    let at = 0;
    let { level } = this;
    while (level !== null && at < CHUNK_BYTES) {
      if (level.nextChild < level.children.length) {
        const child: Level = level.children[level.nextChild++];
        const union = child.links === null ? level.entry : child.links[level.entry];
        child.entry = child.offsets === null ? union : child.offsets[union];
        child.end = child.offsets === null ? union + 1 : child.offsets[union + 1];
        at = this.openEntry(block, block.put(at, child.opening), child);
        level = child;
        continue;
      }
      const count = level.countAt === null ? 1n : level.countAt(level.entry);
      at = block.put(at, count === 1n ? '}' : `,"${this.countKey}":${count}}`);
      if (++level.entry < level.end) {
        at = this.openEntry(block, block.put(at, level.between), level);
      } else {
        level = level.parent;
        at = block.put(at, level === null ? '\n' : ']');
      }
    }
    this.level = level;
    return at;
  }

  private openEntry(block: Block, at: number, level: Level): number {
    level.nextChild = 0;
    return this.cache.copy(level.cell, level.values[level.entry], block, at);
  }
}

function countsUnder(input: Factorisation, children: readonly FNode[]): Level['countAt'] {
  const counts = children.filter(isHiddenNode).map((node) => {
    const { unions, links } = branchOf(input, node);
    return { dictionary: unions.dictionary, values: unions.values, links };
  });
  if (counts.length === 0) return null;
  return (entry) => {
    let product = 1n;
    for (const { dictionary, values, links } of counts) {
      product *= BigInt(valueAt(dictionary, values[links === null ? entry : links[entry]]) as number | bigint);
    }
    return product;
  };
}

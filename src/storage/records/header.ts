/**
 * Record 0 is the header: { empty, nodes }, with one map for each node of the f-tree, each before its children.
 *
 *     linked       whether the node has links. They are kept in its parent's records
 *     entries      packed integers: how many of its entries each of its records holds
 *     runs         the number of those records
 *     record       the number of the first. Nil if the node lies in its parent's records; else it heads a subtree
 *     unions       for a head, packed integers: how many of its unions start in each record. Else nil
 *     dictionary   [kind, size, bytes of text, number of the first page's record, pages]
 */
import { LIMITS } from '../../errors/limits.js';
import { keyOf, nodesOf } from '../../ftree/ftree.js';
import type { ColumnType } from '../../values/value.js';
import type { DictionaryLayout } from './dictionary-pages.js';
import { asCount, asList, asMap, asOneOf, demand } from './malformed.js';
import type { Run } from './node-arrays.js';
import { BLOCK, packIntegers, unpackIntegers } from './packed-integers.js';
import { parentPositions, type Schema } from './schema.js';

/** Where one node's arrays lie. Run r of its entries is in record `firstRecord + r`. */
export interface NodeLayout {
  readonly type: ColumnType;
  /** The position of its parent in the header, or -1. */
  readonly parent: number;
  readonly linked: boolean;
  /** The position of the node that heads the subtree whose records it lies in: its own, or an ancestor's. */
  readonly head: number;
  readonly firstRecord: number;
  /** The first entry of each run, and then the count of entries. */
  readonly entryStarts: Int32Array;
  /** The unions that start before each run, and then the count of unions. */
  readonly unionStarts: Int32Array;
  readonly dictionary: DictionaryLayout;
}

export interface Header {
  readonly empty: boolean;
  readonly nodes: readonly NodeLayout[];
}

export function runOf({ entryStarts, unionStarts }: NodeLayout, run: number): Run {
  return {
    from: entryStarts[run],
    to: entryStarts[run + 1],
    firstUnion: unionStarts[run],
    endUnion: unionStarts[run + 1],
  };
}

export function totalOf(starts: Int32Array): number {
  return starts[starts.length - 1];
}

export function encodeHeader({ empty, nodes }: Header): unknown {
  const packCounts = (starts: Int32Array): Buffer =>
    packIntegers(starts.subarray(1).map((end, run) => end - starts[run]));
  return {
    empty,
    nodes: nodes.map(({ linked, head, firstRecord, entryStarts, unionStarts, dictionary }, position) => ({
      linked,
      entries: packCounts(entryStarts),
      runs: entryStarts.length - 1,
      record: head === position ? firstRecord : null,
      unions: head === position ? packCounts(unionStarts) : null,
      dictionary: [dictionary.kind, dictionary.size, dictionary.textBytes, dictionary.firstRecord, dictionary.pages],
    })),
  };
}

/** Checks that the counts agree with each other, and that records of `bytes` in all could hold so much. */
export function decodeHeader(body: unknown, { columns, ftree }: Schema, bytes: number): Header {
  const { empty, nodes: listed } = asMap(body, 'the header');
  demand(typeof empty === 'boolean', 'the header does not say whether there are rows');
  const types = new Map(columns.map(({ name, type }) => [name, type]));
  const parents = parentPositions(ftree);
  const nodes: NodeLayout[] = [];
  let entries = 0;
  for (const [position, fields] of asList(listed, 'the header', parents.length).entries()) {
    const type = types.get(keyOf(nodesOf(ftree)[position])) ?? 'integer';
    const node = decodeNode(asMap(fields, 'a node'), type, parents[position], nodes, bytes);
    checkCounts(node, nodes[node.parent], empty);
    entries += totalOf(node.entryStarts);
    demand(entries <= BLOCK * bytes, 'the header claims more values than the records could hold');
    nodes.push(node);
  }
  return { empty, nodes };
}

function decodeNode(
  fields: Readonly<Record<string, unknown>>,
  type: ColumnType,
  parent: number,
  before: readonly NodeLayout[],
  bytes: number,
): NodeLayout {
  const { linked } = fields;
  demand(typeof linked === 'boolean', 'a node does not say whether it has links');
  const runs = asCount(fields.runs, bytes, 'the number of records');
  const entryStarts = unpackCounts(fields.entries, runs);
  const own = { type, parent, linked, entryStarts, dictionary: decodeDictionary(fields.dictionary, type, bytes) };
  if (fields.record !== null) {
    const firstRecord = asCount(fields.record, bytes, 'the number of a record');
    return { ...own, head: before.length, firstRecord, unionStarts: unpackCounts(fields.unions, runs) };
  }
  const above = before[parent];
  demand(!linked && above?.entryStarts.length === entryStarts.length, 'a node does not fit the records of its parent');
  return { ...own, head: above.head, firstRecord: above.firstRecord, unionStarts: above.entryStarts };
}

function unpackCounts(packed: unknown, runs: number): Int32Array {
  const counts = unpackIntegers(packed, runs);
  const starts = new Int32Array(runs + 1);
  for (let run = 0; run < runs; run++)
    starts[run + 1] = asCount(starts[run] + counts[run], LIMITS.entries, 'a count of values');
  return starts;
}

function decodeDictionary(listed: unknown, type: ColumnType, bytes: number): DictionaryLayout {
  const [kind, size, textBytes, firstRecord, pages] = asList(listed, 'a dictionary', 5);
  const wide = type === 'integer' || type === 'timestamp';
  return {
    kind: asOneOf(
      kind,
      type === 'text' ? ['text'] : wide ? ['numbers', 'bigints'] : ['numbers'],
      'the kind of a dictionary',
    ),
    size: asCount(size, LIMITS.entries, 'the size of a dictionary'),
    textBytes: asCount(textBytes, type === 'text' ? LIMITS.dictionaryBytes : 0, 'the size of a dictionary'),
    firstRecord: asCount(firstRecord, bytes, 'the number of a record'),
    pages: asCount(pages, bytes, 'the number of pages'),
  };
}

function checkCounts(node: NodeLayout, parent: NodeLayout | undefined, empty: boolean): void {
  const unions = totalOf(node.unionStarts);
  const above = parent === undefined ? Number(!empty) : totalOf(parent.entryStarts);
  const fits = node.linked ? parent !== undefined && unions > 0 && unions <= above : unions === above;
  demand(fits && (unions > 0 || totalOf(node.entryStarts) === 0), 'a node has the wrong number of unions');
  for (let run = 0; run < node.entryStarts.length - 1; run++) {
    const { from, to, firstUnion, endUnion } = runOf(node, run);
    demand(to > from && to - from >= endUnion - firstUnion && endUnion > 0, 'a record has an empty union');
  }
}

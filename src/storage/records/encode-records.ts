/**
 * A factorisation as records: the header, then for each node its dictionary's pages and, if it heads a subtree, that
 * subtree's records. The body of a subtree record lists the subtree's nodes in the header's order, each as
 * [starts, values, links of its first linked child, links of its second, ...].
 */
import { present } from '../../errors/fdb-error.js';
import { type Branch, branchOf, type Factorisation } from '../../factorisation/factorisation.js';
import { nodesOf } from '../../ftree/ftree.js';
import { packPage, pageStarts } from './dictionary-pages.js';
import { encodeHeader, type Header, runOf } from './header.js';
import { packLinks, packStarts, packValues } from './node-arrays.js';
import { planRecords } from './plan-records.js';
import { encodeRecord } from './record.js';

export interface EncodedRecords extends Iterable<Buffer> {
  readonly count: number;
}

/** Each record is made when it is asked for. The input must be minimised. */
export function encodeRecords(factorisation: Factorisation, recordBytes?: number): EncodedRecords {
  const header = planRecords(factorisation, recordBytes);
  const branches = nodesOf(factorisation.ftree).map((node) => branchOf(factorisation, node));
  return {
    count: recordCount(header),
    *[Symbol.iterator]() {
      let number = 0;
      for (const body of bodies(header, branches)) yield encodeRecord(number++, body);
    },
  };
}

export function recordCount({ nodes }: Header): number {
  return nodes.reduce(
    (count, { head, dictionary, entryStarts }, position) =>
      count + dictionary.pages + (head === position ? entryStarts.length - 1 : 0),
    1,
  );
}

function* bodies(header: Header, branches: readonly Branch[]): Generator<unknown> {
  yield encodeHeader(header);
  const { nodes } = header;
  const members = nodes.map((): number[] => []);
  const linkedChildren = nodes.map((): number[] => []);
  for (const [position, { head, parent, linked }] of nodes.entries()) {
    members[head].push(position);
    if (linked) linkedChildren[parent].push(position);
  }
  const nextUnion = new Int32Array(nodes.length);
  const packNode = (position: number, number: number): unknown[] => {
    const { values, offsets } = branches[position].unions;
    const run = runOf(nodes[position], number);
    const links = linkedChildren[position].map((child) => {
      const { packed, next } = packLinks(present(branches[child].links, 'links'), run, nextUnion[child]);
      nextUnion[child] = next;
      return packed;
    });
    return [offsets === null ? null : packStarts(offsets, run), packValues(values, offsets, run), ...links];
  };
  for (const [position, { head, entryStarts }] of nodes.entries()) {
    const { dictionary } = branches[position].unions;
    const starts = pageStarts(dictionary);
    for (let page = 1; page < starts.length; page++) yield packPage(dictionary, starts[page - 1], starts[page]);
    if (head !== position) continue;
    for (let run = 0; run < entryStarts.length - 1; run++) yield members[head].map((member) => packNode(member, run));
  }
}

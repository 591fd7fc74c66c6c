/** Cuts a factorisation into subtrees, and each subtree into records. Readers learn the outcome from the header. */
import { type Branch, branchOf, type Factorisation, type Unions } from '../../factorisation/factorisation.js';
import { lowerBound } from '../../factorisation/indexes.js';
import { nodesOf } from '../../ftree/ftree.js';
import { pageStarts } from './dictionary-pages.js';
import type { Header, NodeLayout } from './header.js';
import { parentPositions } from './schema.js';

/** A query for one value of the root reads a record or two of each subtree, which should be a small part of the whole. */
const RECORDS_AIMED_AT = 512;
const SMALLEST_RECORD = 2 ** 13;
const LARGEST_RECORD = 2 ** 17;
/** A node is oversized if it has more entries than this under one entry of the head. */
const MOST_UNDER_ONE_ENTRY = 2 ** 14;
/** A query reads only a few columns of a wide table. */
const MOST_NODES_IN_RECORD = 16;

interface PlannedNode {
  readonly position: number;
  readonly parent: PlannedNode | undefined;
  readonly branch: Branch;
  /** The nodes that share its records, from their head on. */
  readonly subtree: PlannedNode[];
  /** Where its entries under each entry of the head start. Null if that is the entry's own position. */
  readonly under: Int32Array | null;
  /** An estimate for one entry, with the links that leave it. */
  bits: number;
}

/** `recordBytes` overrides the size that records aim at. */
export function planRecords(factorisation: Factorisation, recordBytes?: number): Header {
  const planned = cutSubtrees(factorisation);
  const totalBits = planned.reduce((sum, { branch, bits }) => sum + bits * branch.unions.entryCount, 0);
  const aim = recordBytes ?? Math.min(Math.max(totalBits / 8 / RECORDS_AIMED_AT, SMALLEST_RECORD), LARGEST_RECORD);
  const nodes: NodeLayout[] = [];
  let records = 1;
  for (const { position, parent, branch, subtree, under } of planned) {
    const { type, dictionary, offsets } = branch.unions;
    const { kind, size } = dictionary;
    const pages = pageStarts(dictionary).length - 1;
    const textBytes = kind === 'text' ? dictionary.offsets[size] - dictionary.offsets[0] : 0;
    const head = subtree[0].position;
    const own = {
      type,
      parent: parent?.position ?? -1,
      linked: parent !== undefined && branch.links !== null && !factorisation.empty,
      head,
      dictionary: { kind, size, textBytes, firstRecord: records, pages },
    };
    records += pages;
    if (head === position) {
      const entryStarts = cutRuns(subtree, 8 * aim);
      const unionStarts = entryStarts.map((entry) =>
        offsets === null ? entry : lowerBound(offsets, 0, offsets.length, entry),
      );
      nodes.push({ ...own, firstRecord: records, entryStarts, unionStarts });
      records += entryStarts.length - 1;
    } else {
      const entryStarts = nodes[head].entryStarts.map((entry) => under?.[entry] ?? entry);
      nodes.push({
        ...own,
        firstRecord: nodes[head].firstRecord,
        entryStarts,
        unionStarts: nodes[own.parent].entryStarts,
      });
    }
  }
  return { empty: factorisation.empty, nodes };
}

function cutSubtrees(factorisation: Factorisation): PlannedNode[] {
  const parents = parentPositions(factorisation.ftree);
  const planned: PlannedNode[] = [];
  for (const [position, node] of nodesOf(factorisation.ftree).entries()) {
    const parent = planned[parents[position]];
    const branch = branchOf(factorisation, node);
    const fits = parent !== undefined && branch.links === null && parent.subtree.length < MOST_NODES_IN_RECORD;
    const under = fits ? descend(parent.under, branch.unions.offsets) : null;
    const inline = fits && (under === null || longestStretch(under) <= MOST_UNDER_ONE_ENTRY);
    const subtree = inline ? parent.subtree : [];
    planned.push({ position, parent, branch, subtree, under: inline ? under : null, bits: bitsOfEntry(branch.unions) });
    subtree.push(planned[position]);
    if (parent !== undefined && branch.links !== null) parent.bits += bitsOfLink(branch);
  }
  return planned;
}

function descend(under: Int32Array | null, offsets: Int32Array | null): Int32Array | null {
  if (under === null || offsets === null) return under ?? offsets;
  const below = new Int32Array(under.length);
  for (let entry = 0; entry < under.length; entry++) below[entry] = offsets[under[entry]];
  return below;
}

function longestStretch(starts: Int32Array): number {
  let longest = 0;
  for (let i = 1; i < starts.length; i++) longest = Math.max(longest, starts[i] - starts[i - 1]);
  return longest;
}

function bitsOfEntry({ dictionary, unionCount, entryCount }: Unions): number {
  return 1 + Math.log2(1 + (dictionary.size * unionCount) / (entryCount || 1));
}

function bitsOfLink({ unions: { unionCount }, links }: Branch): number {
  return 1 + Math.log2(1 + unionCount) * (1 - unionCount / (links?.length || 1));
}

/** Where each run of the head's entries starts, and then their count. */
function cutRuns(subtree: readonly PlannedNode[], aimBits: number): Int32Array {
  const { entryCount } = subtree[0].branch.unions;
  const bitsBefore = (entry: number): number =>
    subtree.reduce((sum, { under, bits }) => sum + bits * (under?.[entry] ?? entry), 0);
  const starts = [0];
  for (let end = 0; end < entryCount; starts.push(end)) {
    const enough = bitsBefore(end++) + aimBits;
    for (let latest = entryCount; end < latest; ) {
      const middle = (end + latest) >>> 1;
      if (bitsBefore(middle) < enough) end = middle + 1;
      else latest = middle;
    }
  }
  return Int32Array.from(starts);
}

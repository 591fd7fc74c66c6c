/** A stretch of one root's entries with everything below it, from only the records that hold some of that. */
import { present } from '../../errors/fdb-error.js';
import { Branch, type Factorisation, type Unions } from '../../factorisation/factorisation.js';
import { lowerBound } from '../../factorisation/indexes.js';
import { type Attribute, type FNode, keyOf, nodeOf, subtreeNodes } from '../../ftree/ftree.js';
import type { Loader, StoredNode } from './loader.js';
import type { PagedArray } from './paged-array.js';
import type { StoredUnions } from './stored-unions.js';

/** Ascending stretches of positions: from, to, from, to and so on. */
type Stretches = readonly number[];

/** Past this share of the root, nearly every record of a shared child is needed, and the whole can be used again. */
const LARGEST_SHARE = 0.25;

/** At least the entries of the root at `attribute` whose codes are from `from` up to `to`. Codes are the whole's. */
export function loadRange(loader: Loader, attribute: Attribute, from: number, to: number): Factorisation {
  const whole = loader.factorisation;
  const root = nodeOf(whole.ftree, attribute);
  if (whole.empty || !whole.ftree.roots.includes(root)) return whole;
  const storedAt = (node: FNode): StoredNode => present(loader.nodes.get(keyOf(node)), 'stored node');
  const nodes = subtreeNodes([root]);
  const { unions } = storedAt(root);
  if (to - from > LARGEST_SHARE * unions.entryCount || nodes.map(storedAt).every(isLoaded)) return whole;

  // A union may not be empty, so a range with no entries gets its neighbour.
  const first = Math.min(entryOfCode(unions, from), unions.entryCount - 1);
  const count = Math.max(entryOfCode(unions, to) - first, 1);
  const entriesOf = new Map<FNode, Stretches>([[root, [first, first + count]]]);
  const branches = new Map(whole.branches);
  branches.set(keyOf(root), new Branch(partOf(unions, [first, first + count], Int32Array.of(0, count)), null, true));
  for (const parent of nodes) {
    const above = present(entriesOf.get(parent), 'entries of a parent');
    for (const child of parent.children) {
      const stored = storedAt(child);
      const { wanted, links } =
        stored.links === null ? { wanted: above, links: null } : followLinks(stored.links, above);
      const { entries, offsets } = openUnions(stored.unions.pagedOffsets, wanted);
      entriesOf.set(child, entries);
      branches.set(keyOf(child), new Branch(partOf(stored.unions, entries, offsets), links, true));
    }
  }
  return { ...whole, branches };
}

function isLoaded({ unions, links }: StoredNode): boolean {
  return (unions.pagedOffsets?.isWhole ?? true) && (links?.isWhole ?? true);
}

/** The first entry of a root whose code is at least `code`. */
function entryOfCode({ layout, entryCount, pagedValues }: StoredUnions, code: number): number {
  // The codes ascend, so an entry's is at least its position, and more by at most the number that are not used.
  const latest = Math.max(Math.min(code, entryCount), 0);
  const earliest = Math.min(Math.max(code - (layout.dictionary.size + 1 - entryCount), 0), latest);
  return earliest === latest ? latest : lowerBound(pagedValues.covering(earliest, latest), earliest, latest, code);
}

function lengthOf(stretches: Stretches): number {
  let length = 0;
  for (let i = 0; i < stretches.length; i += 2) length += stretches[i + 1] - stretches[i];
  return length;
}

function gather(array: PagedArray, stretches: Stretches): Int32Array {
  const gathered = new Int32Array(lengthOf(stretches));
  for (let i = 0, filled = 0; i < stretches.length; i += 2) {
    const source = array.covering(stretches[i], stretches[i + 1]);
    for (let at = stretches[i]; at < stretches[i + 1]; at++) gathered[filled++] = source[at];
  }
  return gathered;
}

/** The unions under these entries of the parent, and links to them as they are numbered among themselves. */
function followLinks(stored: PagedArray, entries: Stretches): { wanted: Stretches; links: Int32Array } {
  const links = gather(stored, entries);
  const unions = links.toSorted();
  const wanted: number[] = [];
  let count = 0;
  for (const union of unions) {
    const end = wanted.at(-1) ?? -1;
    if (union < end) continue;
    if (union === end) wanted[wanted.length - 1]++;
    else wanted.push(union, union + 1);
    unions[count++] = union;
  }
  for (let entry = 0; entry < links.length; entry++) links[entry] = lowerBound(unions, 0, count, links[entry]);
  return { wanted, links };
}

/** The entries of these unions, and where each union starts among them. */
function openUnions(stored: PagedArray | null, unions: Stretches): { entries: Stretches; offsets: Int32Array | null } {
  if (stored === null) return { entries: unions, offsets: null };
  const entries: number[] = [];
  const offsets = new Int32Array(lengthOf(unions) + 1);
  for (let i = 0, filled = 0; i < unions.length; i += 2) {
    const source = stored.covering(unions[i], unions[i + 1] + 1);
    entries.push(source[unions[i]], source[unions[i + 1]]);
    for (let union = unions[i]; union < unions[i + 1]; union++, filled++) {
      offsets[filled + 1] = offsets[filled] + source[union + 1] - source[union];
    }
  }
  return { entries, offsets };
}

function partOf(stored: StoredUnions, entries: Stretches, offsets: Int32Array | null): Unions {
  const entryCount = lengthOf(entries);
  const unionCount = offsets === null ? entryCount : offsets.length - 1;
  let values: Int32Array | undefined;
  return {
    type: stored.type,
    unionCount,
    entryCount,
    offsets: unionCount === entryCount ? null : offsets,
    get dictionary() {
      return stored.dictionary;
    },
    get values() {
      values ??= gather(stored.pagedValues, entries);
      return values;
    },
  };
}

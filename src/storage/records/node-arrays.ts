/**
 * A run of one node's entries, as packed integers. A run may begin and end inside a union.
 *
 *     starts   for each union that starts in the run, the entries between its start and the start before, or the
 *              run's beginning. Nil if every union of the node has one entry
 *     values   [firsts, gaps]: the code of each entry that starts a union or the run; and for each other entry, the
 *              codes skipped since the entry before
 *     links    [next, repeats, targets]: a 0 in `repeats` for each link to union `next`, which then goes up by one; and a
 *              1 for each other link, whose union is in `targets`. Unions are numbered by first use, so those are repeats
 */
import { asCount, asList, demand } from './malformed.js';
import { packIntegers, unpackIntegers } from './packed-integers.js';

/** The entries from `from` up to `to`, in which the unions from `firstUnion` up to `endUnion` start. */
export interface Run {
  readonly from: number;
  readonly to: number;
  readonly firstUnion: number;
  readonly endUnion: number;
}

export function packStarts(offsets: Int32Array, { from, firstUnion, endUnion }: Run): Buffer {
  const between = new Int32Array(endUnion - firstUnion);
  for (let union = firstUnion, earliest = from; union < endUnion; union++) {
    between[union - firstUnion] = offsets[union] - earliest;
    earliest = offsets[union] + 1;
  }
  return packIntegers(between);
}

export function unpackStarts(packed: unknown, { from, to, firstUnion, endUnion }: Run, offsets: Int32Array): void {
  unpackIntegers(packed, endUnion - firstUnion, offsets.subarray(firstUnion, endUnion));
  let earliest = from;
  for (let union = firstUnion; union < endUnion; union++) {
    earliest += offsets[union] + 1;
    offsets[union] = earliest - 1;
  }
  demand(earliest <= to && offsets[0] === 0, 'a union starts outside its record');
}

/** Whether the run begins inside a union. */
function continues(offsets: Int32Array, { from, firstUnion, endUnion }: Run): boolean {
  return firstUnion === endUnion || offsets[firstUnion] !== from;
}

export function packValues(values: Int32Array, offsets: Int32Array | null, run: Run): Buffer[] {
  const { from, to, firstUnion, endUnion } = run;
  if (offsets === null) return [packIntegers(values.subarray(from, to)), Buffer.alloc(0)];
  const lead = continues(offsets, run) ? firstUnion - 1 : firstUnion;
  const firsts = new Int32Array(endUnion - lead);
  const gaps = new Int32Array(to - from - firsts.length);
  for (let union = lead, entry = from, gap = 0; union < endUnion; union++) {
    firsts[union - lead] = values[entry++];
    const end = union + 1 < endUnion ? offsets[union + 1] : to;
    for (; entry < end; entry++) gaps[gap++] = values[entry] - values[entry - 1] - 1;
  }
  return [packIntegers(firsts), packIntegers(gaps)];
}

/** The run's part of `offsets` must be unpacked. */
export function unpackValues(
  packed: unknown,
  run: Run,
  offsets: Int32Array | null,
  greatestCode: number,
  values: Int32Array,
): void {
  const [packedFirsts, packedGaps] = asList(packed, 'the values of a node', 2);
  const { from, to, firstUnion, endUnion } = run;
  if (offsets === null) {
    const codes = unpackIntegers(packedFirsts, to - from, values.subarray(from, to));
    demand(greatestOf(codes) <= greatestCode, 'a value is not in its dictionary');
    return;
  }
  const lead = continues(offsets, run) ? firstUnion - 1 : firstUnion;
  const firsts = unpackIntegers(packedFirsts, endUnion - lead);
  // The gaps go at the end of the run's own place, where each is read before it is overwritten.
  let gap = from + firsts.length;
  unpackIntegers(packedGaps, to - gap, values.subarray(gap, to));
  for (let union = lead, entry = from; union < endUnion; union++) {
    let code = firsts[union - lead];
    values[entry++] = code;
    for (const end = union + 1 < endUnion ? offsets[union + 1] : to; entry < end; entry++) {
      code += values[gap++] + 1;
      values[entry] = code;
    }
    demand(code <= greatestCode, 'a value is not in its dictionary');
  }
}

function greatestOf(integers: Int32Array): number {
  let greatest = 0;
  for (let i = 0; i < integers.length; i++) if (integers[i] > greatest) greatest = integers[i];
  return greatest;
}

/** `firstNew` is the `next` that the run before returned, or 0. */
export function packLinks(links: Int32Array, { from, to }: Run, firstNew: number): { packed: unknown; next: number } {
  const repeats = new Int32Array(to - from);
  const targets = new Int32Array(to - from);
  let next = firstNew;
  let repeated = 0;
  for (let entry = from; entry < to; entry++) {
    if (links[entry] === next) next++;
    else {
      repeats[entry - from] = 1;
      targets[repeated++] = links[entry];
    }
  }
  return { packed: [firstNew, packIntegers(repeats), packIntegers(targets.subarray(0, repeated))], next };
}

export function unpackLinks(packed: unknown, { from, to }: Run, unionCount: number, links: Int32Array): void {
  const [firstNew, packedRepeats, packedTargets] = asList(packed, 'the links of a node', 3);
  let next = asCount(firstNew, unionCount, 'a link');
  const repeats = unpackIntegers(packedRepeats, to - from, links.subarray(from, to));
  let repeated = 0;
  for (let i = 0; i < repeats.length; i++) repeated += repeats[i];
  demand(greatestOf(repeats) <= 1, 'a link is neither new nor repeated');
  const targets = unpackIntegers(packedTargets, repeated);
  for (let entry = from, target = 0; entry < to; entry++)
    links[entry] = links[entry] === 0 ? next++ : targets[target++];
  demand(next <= unionCount && greatestOf(targets) < unionCount, 'a link leads to no union');
}

/** The first position from `from` up to `to` whose integer is at least `wanted`, or `to`. They must not descend. */
export function firstAtLeast(integers: Int32Array, wanted: number, from = 0, to = integers.length): number {
  let low = from;
  for (let high = to; low < high; ) {
    const middle = (low + high) >>> 1;
    if (integers[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Finds the parts of sorted runs that hold given ranks of their merge, with no comparison on the host.
 *
 * Each run is cut into blocks, and the blocks are sorted by their first elements. Take the first m in that order.
 * Whatever comes before the next block's first element lies in them, and all of them but each run's last lie wholly
 * before it. So that element's rank is at most their size, and at least their size without those last blocks.
 */

interface Runs {
  /** All the runs together. */
  readonly length: number;
  /** A multiple of `block`. The last run may be shorter. */
  readonly run: number;
  readonly block: number;
}

/** Elements `starts[r]` up to `ends[r]` of each run. Those left out below rank lower than those wanted, and above, higher. */
export interface Window {
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
}

/** The most elements that a window holds besides those wanted. */
export const marginOf = (runs: number, block: number): number => 2 * (runs + 1) * block;

/** The window for each `step` ranks. `order` lists the blocks by their first elements, stably. */
export function mergeWindows({ length, run, block }: Runs, order: ArrayLike<number>, step: number): Window[] {
  const runs = Math.ceil(length / run);
  const [starts, ends] = [new Uint32Array(runs), new Uint32Array(runs)];
  const [lows, highs] = [[] as Uint32Array[], [] as Uint32Array[]];
  const count = Math.ceil(length / step);
  let [leastRank, greatestRank] = [0, 0];
  for (let m = 0; m < order.length; m++) {
    const first = order[m] * block;
    const [r, size] = [Math.floor(first / run), Math.min(block, length - first)];
    while (lows.length < count && greatestRank + size > lows.length * step) lows.push(starts.slice());
    while (highs.length < count && leastRank >= (highs.length + 1) * step) highs.push(ends.slice());
    leastRank += ends[r] - starts[r];
    greatestRank += size;
    starts[r] = ends[r];
    ends[r] += size;
  }
  return lows.map((low, k) => ({ starts: low, ends: highs.at(k) ?? ends }));
}

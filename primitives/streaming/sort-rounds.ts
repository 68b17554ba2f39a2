/**
 * A sort in two rounds. The first sorts runs. The second sorts windows of those runs, each of which yields one stretch
 * of the output. The windows come from a sample of the runs, which is sorted in between in the same way.
 */
import { runCall } from '../../src/call.js';
import { ceilDiv, floorPowerOfTwo, times } from '../../src/math.js';
import type { ElementType } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import type { Comparator } from '../shared/comparator.js';
import { sortRecords } from '../sort.js';
import { AMPLE_SLAB_BYTES, type Room } from './budget.js';
import { type HostArray, hostScratch } from './host-array.js';
import { filled, Slabs } from './linear.js';
import { marginOf, mergeWindows, type Window } from './merge-windows.js';
import { type Piece, runOf } from './pieces.js';
import { RING } from './port.js';
import { type Round, type Slab, transferOf } from './round.js';

/** The sizes of a sort. Without `merge`, one slab holds everything. */
interface SortPlan {
  readonly run: number;
  readonly merge?: { readonly block: number; readonly step: number; readonly sample: SortPlan };
}

/** The digit counts of a radix sort take at most this much for each key, and its other scratch at most the rest. */
const COUNT_BYTES_PER_KEY = 1.25;
const FIXED_BYTES = 4096;

/** With shorter blocks, the sample would be hardly smaller than the data. */
const LEAST_BLOCK = 4;

/** `columns` is the type of the keys, and of any values. Nothing is returned if the room is too small. */
export function planSort(room: Room, columns: readonly ElementType[], length: number): SortPlan | undefined {
  const sizes = columns.map(({ bytes }) => bytes);
  // Each record is in its vector, in the sort's spare room, and in the ring both ways.
  const perRecord = (2 + 2 * RING) * sizes.reduce((a, b) => a + b) + COUNT_BYTES_PER_KEY;
  // Past ample, a slab grows only so that the blocks stay long.
  const ample = Math.max(AMPLE_SLAB_BYTES / Math.max(...sizes), 128 * Math.sqrt(length));
  const capacity = Math.floor(
    Math.min((room.budget - FIXED_BYTES) / perRecord, room.bufferBytes / Math.max(...sizes), ample),
  );
  if (length <= capacity) return { run: Math.max(length, 1) };
  if (capacity < LEAST_BLOCK) return undefined;
  // The margins are then an eighth of a window, or up to a half where there is little room.
  const longest = capacity / marginOf(ceilDiv(length, capacity) + 1, 1);
  const block = Math.max(floorPowerOfTwo(longest / 8), LEAST_BLOCK);
  if (longest < 2 * block) return undefined;
  const run = capacity - (capacity % block);
  const sample = planSort(room, [columns[0], u32], ceilDiv(length, block));
  return sample && { run, merge: { block, step: run - marginOf(ceilDiv(length, run), block), sample } };
}

/** `inputs` and `outputs` are the keys, and then any values. They may be the same arrays. */
export function sortRounds(
  call: string,
  { run, merge }: SortPlan,
  ordering: Comparator,
  inputs: readonly HostArray[],
  outputs: readonly HostArray[],
): Round[] {
  const [{ length, type }] = inputs;
  const slabs = new Slabs(length, run);
  const sorting = (count: number, slab: (index: number) => Slab): Round =>
    sortingRound(call, ordering, inputs, run, count, slab);
  const runsInto = (k: number, arrays: readonly HostArray[]): Slab => ({
    uploads: inputs.map((array) => slabs.transfer(k, array)),
    downloads: arrays.map((array) => slabs.transfer(k, array)),
  });
  if (!merge) return [sorting(slabs.count, (k) => runsInto(k, outputs))];

  const { block, step } = merge;
  const runs = inputs.map((array) => hostScratch(call, array.type, length));
  const blocks = ceilDiv(length, block);
  const [heads, order] = [hostScratch(call, type, blocks), hostScratch(call, u32, blocks)];
  for (let k = 0; k < blocks; k++) order.lanes[k] = k;
  const sampled = (k: number): Slab => {
    const { uploads, downloads } = runsInto(k, runs);
    const [keys] = downloads;
    const firsts = {
      ...runOf(heads, (k * run) / block, ceilDiv(keys.length, block)),
      slab: { offset: 0, strides: [block] },
    };
    return { uploads, downloads: downloads.with(0, transferOf(keys.length, ...keys.pieces, firsts)) };
  };
  let windows: Window[] | undefined;
  const merged = (k: number): Slab => {
    windows ??= mergeWindows({ length, run, block }, order.lanes, step);
    return windowSlab(windows[k], run, k * step, Math.min(step, length - k * step), runs, outputs);
  };
  return [
    sorting(slabs.count, sampled),
    ...sortRounds(call, merge.sample, ordering, [heads, order], [heads, order]),
    sorting(ceilDiv(length, step), merged),
  ];
}

/** Joined in the order of their runs and sorted stably, the window's elements have their ranks less those left out. */
function windowSlab(
  { starts, ends }: Window,
  run: number,
  rank: number,
  count: number,
  runs: readonly HostArray[],
  outputs: readonly HostArray[],
): Slab {
  const places = [0];
  starts.forEach((start, r) => places.push(places[r] + ends[r] - start));
  const pieces = (array: HostArray): Piece[] =>
    times(starts.length, (r) => runOf(array, r * run + starts[r], ends[r] - starts[r], places[r]));
  const skipped = rank - starts.reduce((a, b) => a + b);
  return {
    uploads: runs.map((array) => ({ length: places[starts.length], pieces: pieces(array) })),
    downloads: outputs.map((array) => transferOf(skipped + count, runOf(array, rank, count, skipped))),
  };
}

function sortingRound(
  call: string,
  ordering: Comparator,
  columns: readonly HostArray[],
  capacity: number,
  slabs: number,
  slab: (index: number) => Slab,
): Round {
  return {
    slabs,
    slab,
    open(allocate) {
      const vectors = columns.map(({ type }) => allocate(type, capacity));
      const [keys, values] = [vectors[0], vectors.at(1)];
      return {
        inputs: vectors,
        outputs: vectors,
        compute({ uploads: [{ length }] }) {
          runCall(call, { writes: { keys, values }, others: ordering.before }, (run) => {
            sortRecords(run, keys, values, filled(capacity, length), ordering);
          });
        },
      };
    },
  };
}

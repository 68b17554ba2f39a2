/**
 * A sample sort. A sorted sample gives the splitters between buckets. One round orders each slab by bucket, and the next
 * joins each bucket's parts and sorts them. A bucket too long for a slab goes through the same steps again.
 */
import { runCall } from '../../src/call/call.js';
import { roundUp, times } from '../../src/core/math.js';
import { onBits } from '../../src/types/bits.js';
import { bool, u32 } from '../../src/types/scalars.js';
import type { Vector } from '../../src/api/vector.js';
import type { Comparator } from '../arguments/comparator.js';
import { type Records, recordsOf } from '../kernels/records.js';
import { sortRecords } from '../dispatch/sort.js';
import {
  type Bucket,
  bucketsOf,
  type Columns,
  splitInterval,
  type Division,
  inOnePart,
  join,
  newDivision,
  sampleOf,
  type Interval,
} from './buckets.js';
import { distribute } from './distribute.js';
import { type HostArray, hostScratch } from './host-array.js';
import { partlyFilled } from './linear.js';
import { type StridedCopy, contiguousCopy } from './strided-copy.js';
import { type Round, type Slab, type Transfer, transferOf, contiguousTransfer } from './round.js';
import type { SortPlan } from './sort-plan.js';

export interface Sort {
  readonly call: string;
  readonly plan: SortPlan;
  readonly ordering: Comparator;
}

/** Progress counts each record when it is first distributed, and when it is sorted. */
export const progressOfSort = ({ sorted }: SortPlan, length: number): number =>
  length > sorted ? 2 * length : length;

/** Each round is made when the one before it has ended. */
export function* sortRounds(sort: Sort, inputs: Columns, outputs: Columns): Generator<Round> {
  const { call, plan } = sort;
  const [{ length }] = inputs;
  const whole = { start: 0, length };
  if (length <= plan.sorted) {
    yield bucketRound(sort, splitInterval(whole, plan.sorted).map(inOnePart), inputs, outputs);
    return;
  }
  const scratch = inputs.map(({ type }) => hostScratch(call, type, length));
  let intervals: readonly Interval[] = [whole];
  for (let from = inputs; intervals.length > 0; from = outputs) {
    const divisions = intervals.map((interval) => newDivision(call, plan, interval, from[0].type));
    yield sampleRound(sort, divisions, from[0]);
    yield distributionRound(sort, divisions, from, scratch, from === inputs);
    const buckets = divisions.flatMap((division) => bucketsOf(division, plan));
    const fitting = buckets.filter((bucket) => bucket.length <= plan.sorted);
    yield bucketRound(sort, fitting, scratch, outputs);
    const tooLong = buckets.filter((bucket) => bucket.length > plan.sorted);
    for (const bucket of tooLong) for (const [c, to] of outputs.entries()) join(bucket, scratch[c], to);
    intervals = tooLong;
  }
}

const longest = (intervals: readonly Pick<Interval, 'length'>[]): number =>
  intervals.reduce((most, { length }) => Math.max(most, length), 0);

const transferAt = ({ start, length }: Interval, array: HostArray): Transfer =>
  contiguousTransfer(array, start, length);

const transferAll = (array: HostArray): Transfer => contiguousTransfer(array, 0, array.length);

function sampleRound(sort: Sort, divisions: readonly Division[], keys: HostArray): Round {
  const slabs = divisions.map(({ interval, splitters, samplesEach }): Slab => {
    const length = (splitters[0].length + 1) * samplesEach;
    const lastOfEach = (array: HostArray): StridedCopy => ({
      ...contiguousCopy(array, 0, array.length),
      slab: { offset: samplesEach - 1, strides: [samplesEach] },
    });
    return {
      uploads: sampleOf(sort.call, keys, interval, length).map(transferAll),
      downloads: splitters.map((array) => transferOf(length, lastOfEach(array))),
      progress: 0,
    };
  });
  const capacity = longest(slabs.map(({ uploads }) => uploads[0]));
  return { slabs: slabs.length, slab: (k) => slabs[k], open: sorter(sort, divisions[0].splitters, capacity) };
}

function distributionRound(
  { call, ordering }: Sort,
  divisions: readonly Division[],
  from: Columns,
  to: Columns,
  isFirst: boolean,
): Round {
  const slabs = divisions.flatMap(({ slabs, splitters }) => slabs.map((slab) => ({ ...slab, splitters })));
  const [capacity, buckets] = [roundUp(longest(slabs), 4), longest(slabs.map(({ sizes }) => sizes))];
  const [{ type }] = from;
  return {
    slabs: slabs.length,
    slab: (k) => ({
      uploads: [...from.map((array) => transferAt(slabs[k], array)), ...slabs[k].splitters.map(transferAll)],
      downloads: [...to.map((array) => transferAt(slabs[k], array)), transferAll(slabs[k].sizes)],
      progress: isFirst ? slabs[k].length : 0,
    }),
    open(allocate) {
      const [given, moved] = times(2, () => from.map((array) => allocate(array.type, capacity)));
      const [keys, positions, sizes] = [type, u32, u32].map((each) => allocate(each, buckets));
      const uses = {
        reads: { records: given[0], values: given.at(1), keys, positions },
        writes: { movedRecords: moved[0], movedValues: moved.at(1), sizes },
        others: ordering.before,
      };
      const places = [asRecords(given), asRecords(moved)] as const;
      const order = { keys: keys.bits(), positions, before: onBits(ordering.before, type, 2, bool) };
      return {
        inputs: [...given, keys, positions],
        outputs: [...moved, sizes],
        compute(_, k) {
          const { start, length, splitters } = slabs[k];
          runCall(call, uses, (run) => {
            distribute(
              run,
              places,
              partlyFilled(capacity, length),
              start,
              { ...order, count: splitters[0].length },
              sizes,
            );
          });
        },
      };
    },
  };
}

const asRecords = (columns: readonly Vector[]): Records =>
  recordsOf(columns[0].bits(), columns.at(1)?.bits());

function bucketRound(sort: Sort, buckets: readonly Bucket[], from: Columns, to: Columns): Round {
  const slab = (k: number): Slab => {
    const { length, parts } = buckets[k];
    const joined = (array: HostArray): Transfer => {
      let end = 0;
      const copies = parts.map((part) =>
        contiguousCopy(array, part.start, part.length, (end += part.length) - part.length),
      );
      return { length, copies };
    };
    return {
      uploads: from.map(joined),
      downloads: to.map((array) => transferAt(buckets[k], array)),
      progress: length,
    };
  };
  return { slabs: buckets.length, slab, open: sorter(sort, from, longest(buckets)) };
}

/** Opens workspaces that sort each slab where it is. */
function sorter({ call, ordering }: Sort, columns: Columns, capacity: number): Round['open'] {
  return (allocate) => {
    const vectors = columns.map(({ type }) => allocate(type, capacity));
    const [keys, values] = [vectors[0], vectors.at(1)];
    return {
      inputs: vectors,
      outputs: vectors,
      compute({ uploads: [{ length }] }) {
        runCall(call, { writes: { keys, values }, others: ordering.before }, (run) => {
          sortRecords(run, keys, values, partlyFilled(capacity, length), ordering);
        });
      },
    };
  };
}

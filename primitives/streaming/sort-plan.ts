/** The sizes of a streamed sort: its slabs, its samples and its buckets. */
import { ceilDiv, clamp } from '../../src/core/math.js';
import type { ElementType } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { RADIX } from '../tuning/tilings.js';
import { AMPLE_SLAB_BYTES, type Room } from './budget.js';
import { RING } from './port.js';

/** The most that one slab holds in each kind of round. */
export interface SortPlan {
  readonly sorted: number;
  readonly sampled: number;
  readonly distributed: number;
  readonly buckets: number;
}

/** The digit counts of a radix pass take at most this much for each key, and other scratch at most the rest. */
const COUNT_BYTES_PER_KEY = 1.25;
const FIXED_BYTES = 4096;

/** One binding must hold the digit counts of even the shortest slab. */
const LEAST_BUFFER_BYTES = 4096;

const LEAST_SAMPLE = 32;
const LEAST_SAMPLES_PER_BUCKET = 8;
const AMPLE_SAMPLES_PER_BUCKET = 1024;
const RECORDS_PER_SAMPLE = 64;

/** A bucket outgrows its slab only if it is this many standard deviations above the mean. */
const DEVIATIONS = 5;

/** `columns` is the type of the keys, and of any values. Nothing is returned if the room is too small. */
export function planSort(room: Room, columns: readonly ElementType[], length: number): SortPlan | undefined {
  const capacity = (types: readonly ElementType[], bytesEach = 0, otherBytes = 0): number => {
    const sizes = types.map(({ bytes }) => bytes);
    // Each record is in its vector, in as much room again, and in the ring both ways.
    const perRecord = (2 + 2 * RING) * sizes.reduce((a, b) => a + b) + COUNT_BYTES_PER_KEY + bytesEach;
    const widest = Math.max(...sizes);
    // Past ample, a slab grows only so that one distribution is enough.
    const ample = Math.max(AMPLE_SLAB_BYTES / widest, (2 * length) / RADIX);
    const affordable = (room.budget - FIXED_BYTES - otherBytes) / perRecord;
    return Math.floor(Math.min(affordable, room.bufferBytes / Math.max(widest, COUNT_BYTES_PER_KEY), ample));
  };
  const [keys] = columns;
  const [sorted, sampled] = [capacity(columns), capacity([keys, u32])];
  const buckets = Math.min(Math.floor(sampled / LEAST_SAMPLES_PER_BUCKET), RADIX);
  // A record also has its bucket's number, and a bucket has a splitter, that one's position, and a count.
  const distributed =
    4 * Math.floor(capacity(columns, 1, (1 + RING) * buckets * (keys.bytes + 2 * u32.bytes)) / 4);
  const canDistribute =
    Math.min(sampled, distributed) >= LEAST_SAMPLE && room.bufferBytes >= LEAST_BUFFER_BYTES;
  return Math.max(length, 1) <= sorted || canDistribute
    ? { sorted, sampled, distributed, buckets }
    : undefined;
}

/** The fewest buckets that are all but sure to fit a slab each, or else the most there can be, and the samples for each. */
export function divisionOf(plan: SortPlan, length: number): { buckets: number; samplesEach: number } {
  const slabs = length / plan.sorted;
  const wanted = Math.min(length / RECORDS_PER_SAMPLE, AMPLE_SAMPLES_PER_BUCKET * slabs);
  const samples = clamp(wanted, LEAST_SAMPLE, plan.sampled);
  const most = Math.min(plan.buckets, Math.floor(samples / LEAST_SAMPLES_PER_BUCKET));
  let buckets = Math.min(ceilDiv(length, plan.sorted), most);
  while (buckets < most && slabs * (1 + DEVIATIONS * Math.sqrt(buckets / samples)) > buckets) buckets++;
  return { buckets, samplesEach: Math.floor(samples / buckets) };
}

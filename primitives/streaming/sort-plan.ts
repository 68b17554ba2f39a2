/** The sizes of a streamed sort: its slabs, its samples and its buckets. */
import { ceilDiv, clamp } from '../../src/core/math.js';
import type { ElementType } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { RADIX } from '../tuning/tilings.js';
import { MAX_SLAB_BYTES, type MemoryLimits } from './budget.js';
import { SLABS_IN_FLIGHT } from './transport.js';

/** The most that one slab holds in each kind of round. */
export interface SortPlan {
  readonly sorted: number;
  readonly sampled: number;
  readonly distributed: number;
  readonly buckets: number;
}

/** A radix pass needs at most this many bytes of counts for each key, and `FIXED_BYTES` of other scratch. */
const COUNT_BYTES_PER_KEY = 1.25;
const FIXED_BYTES = 4096;

/** One binding must hold the digit counts of even the shortest slab. */
const LEAST_BUFFER_BYTES = 4096;

const LEAST_SAMPLE = 32;
const LEAST_SAMPLES_PER_BUCKET = 8;
const MAX_SAMPLES_PER_BUCKET = 1024;
const RECORDS_PER_SAMPLE = 64;

/** A bucket outgrows its slab only if it is this many standard deviations above the mean. */
const DEVIATIONS = 5;

/** `columns` holds the type of the keys, and of any values. Returns `undefined` if the limits are too small. */
export function planSort(
  memory: MemoryLimits,
  columns: readonly ElementType[],
  length: number,
): SortPlan | undefined {
  const capacity = (types: readonly ElementType[], bytesEach = 0, otherBytes = 0): number => {
    const sizes = types.map(({ bytes }) => bytes);
    // A record is held in its vector, in the sort's second buffer, and in each upload and download buffer.
    const perRecord =
      (2 + 2 * SLABS_IN_FLIGHT) * sizes.reduce((a, b) => a + b) + COUNT_BYTES_PER_KEY + bytesEach;
    const widest = Math.max(...sizes);
    // A slab exceeds MAX_SLAB_BYTES only where that saves a second distribution round.
    const ample = Math.max(MAX_SLAB_BYTES / widest, (2 * length) / RADIX);
    const affordable = (memory.budget - FIXED_BYTES - otherBytes) / perRecord;
    return Math.floor(
      Math.min(affordable, memory.bufferBytes / Math.max(widest, COUNT_BYTES_PER_KEY), ample),
    );
  };
  const [keys] = columns;
  const [sorted, sampled] = [capacity(columns), capacity([keys, u32])];
  const buckets = Math.min(Math.floor(sampled / LEAST_SAMPLES_PER_BUCKET), RADIX);
  // A record also has its bucket's number, and a bucket has a splitter, that one's position, and a count.
  const distributed =
    4 * Math.floor(capacity(columns, 1, (1 + SLABS_IN_FLIGHT) * buckets * (keys.bytes + 2 * u32.bytes)) / 4);
  const canDistribute =
    Math.min(sampled, distributed) >= LEAST_SAMPLE && memory.bufferBytes >= LEAST_BUFFER_BYTES;
  return Math.max(length, 1) <= sorted || canDistribute
    ? { sorted, sampled, distributed, buckets }
    : undefined;
}

/**
 * Chooses the fewest buckets that are almost sure to fit a slab each, up to the plan's limit, and the samples for
 * each.
 */
export function divisionOf(plan: SortPlan, length: number): { buckets: number; samplesEach: number } {
  const slabs = length / plan.sorted;
  const wanted = Math.min(length / RECORDS_PER_SAMPLE, MAX_SAMPLES_PER_BUCKET * slabs);
  const samples = clamp(wanted, LEAST_SAMPLE, plan.sampled);
  const most = Math.min(plan.buckets, Math.floor(samples / LEAST_SAMPLES_PER_BUCKET));
  let buckets = Math.min(ceilDiv(length, plan.sorted), most);
  while (buckets < most && slabs * (1 + DEVIATIONS * Math.sqrt(buckets / samples)) > buckets) buckets++;
  return { buckets, samplesEach: Math.floor(samples / buckets) };
}

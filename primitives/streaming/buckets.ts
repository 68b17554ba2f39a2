/** The host's bookkeeping for a streamed sort. It tracks where each bucket's records lie, and compares no keys. */
import { ceilDiv, times } from '../../src/core/math.js';
import type { ElementType } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { type HostArray, hostScratch } from './host-array.js';
import { copyElements } from './strided-copy.js';
import { divisionOf, type SortPlan } from './sort-plan.js';

/** The keys, and then any values. */
export type Columns = readonly HostArray[];

export interface Interval {
  readonly start: number;
  readonly length: number;
}

/** A bucket's interval of the output. `parts` lists where its records lie now, in their original order. */
export interface Bucket extends Interval {
  readonly parts: readonly Interval[];
}

/** An interval of records that is being divided into buckets. */
export interface Division {
  readonly interval: Interval;
  readonly samplesEach: number;
  /** The keys and the positions of the records that end the buckets. */
  readonly splitters: Columns;
  /** `sizes` has the number of the slab's records in each bucket. */
  readonly slabs: readonly (Interval & { readonly sizes: HostArray })[];
}

export const splitInterval = ({ start, length }: Interval, most: number): Interval[] =>
  times(ceilDiv(length, most), (k) => ({
    start: start + k * most,
    length: Math.min(most, length - k * most),
  }));

export const inOnePart = (interval: Interval): Bucket => ({ ...interval, parts: [interval] });

export function newDivision(call: string, plan: SortPlan, interval: Interval, key: ElementType): Division {
  const { buckets, samplesEach } = divisionOf(plan, interval.length);
  return {
    interval,
    samplesEach,
    splitters: [key, u32].map((type) => hostScratch(call, type, buckets - 1)),
    slabs: splitInterval(interval, plan.distributed).map((slab) => ({
      ...slab,
      sizes: hostScratch(call, u32, buckets),
    })),
  };
}

export function bucketsOf({ interval, slabs }: Division, plan: SortPlan): Bucket[] {
  const next = slabs.map(({ start }) => start);
  let end = interval.start;
  const buckets = times(slabs[0].sizes.length, (b) => {
    const start = end;
    const parts = slabs.map(({ sizes }, k) => {
      const part = { start: next[k], length: sizes.units[b] };
      next[k] += part.length;
      end += part.length;
      return part;
    });
    return { start, length: end - start, parts };
  }).filter(({ length }) => length > 0);
  // Only an inconsistent comparator leaves everything in one bucket. Any order will do then, but the sort must end.
  return buckets.length > 1 ? buckets : splitInterval(interval, plan.sorted).map(inOnePart);
}

export function join({ start, parts }: Bucket, from: HostArray, to: HostArray): void {
  for (const part of parts) {
    copyElements(from, part.start, to, start, part.length);
    start += part.length;
  }
}

/**
 * Samples one key at random from each of `count` equal parts of the interval, so that periodic data does not bias it.
 */
export function sampleOf(call: string, keys: HostArray, { start, length }: Interval, count: number): Columns {
  const [sample, positions] = [keys.type, u32].map((type) => hostScratch(call, type, count));
  const [units, width] = [keys.alike(sample.units.buffer), keys.unitsPerElement];
  const edge = (k: number): number => Math.floor(k * (length / count));
  for (let k = 0, random = 1; k < count; k++) {
    random = (Math.imul(random, 1664525) + 1013904223) >>> 0;
    const position = start + edge(k) + Math.floor((random / 2 ** 32) * (edge(k + 1) - edge(k)));
    positions.units[k] = position;
    for (let unit = 0; unit < width; unit++) units[k * width + unit] = keys.units[position * width + unit];
  }
  return [sample, positions];
}

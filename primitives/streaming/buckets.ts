/** What the host keeps of a streamed sort: where each bucket's records lie. It compares no keys. */
import { ceilDiv, times } from '../../src/core/math.js';
import type { ElementType } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { type HostArray, hostScratch } from './host-array.js';
import { copyElements } from './pieces.js';
import { divisionOf, type SortPlan } from './sort-plan.js';

/** The keys, and then any values. */
export type Columns = readonly HostArray[];

export interface Stretch {
  readonly start: number;
  readonly length: number;
}

/** The records that belong in a stretch of the output, and the parts that they lie in now, in their first order. */
export interface Bucket extends Stretch {
  readonly parts: readonly Stretch[];
}

/** A stretch on its way into buckets. */
export interface Division {
  readonly stretch: Stretch;
  readonly samplesEach: number;
  /** Their keys and their positions. */
  readonly splitters: Columns;
  /** `sizes` has the number of the slab's records in each bucket. */
  readonly slabs: readonly (Stretch & { readonly sizes: HostArray })[];
}

export const cutUp = ({ start, length }: Stretch, most: number): Stretch[] =>
  times(ceilDiv(length, most), (k) => ({
    start: start + k * most,
    length: Math.min(most, length - k * most),
  }));

export const inOnePart = (stretch: Stretch): Bucket => ({ ...stretch, parts: [stretch] });

export function newDivision(call: string, plan: SortPlan, stretch: Stretch, key: ElementType): Division {
  const { buckets, samplesEach } = divisionOf(plan, stretch.length);
  return {
    stretch,
    samplesEach,
    splitters: [key, u32].map((type) => hostScratch(call, type, buckets - 1)),
    slabs: cutUp(stretch, plan.distributed).map((slab) => ({
      ...slab,
      sizes: hostScratch(call, u32, buckets),
    })),
  };
}

export function bucketsOf({ stretch, slabs }: Division, plan: SortPlan): Bucket[] {
  const next = slabs.map(({ start }) => start);
  let end = stretch.start;
  const buckets = times(slabs[0].sizes.length, (b) => {
    const start = end;
    const parts = slabs.map(({ sizes }, k) => {
      const part = { start: next[k], length: sizes.lanes[b] };
      next[k] += part.length;
      end += part.length;
      return part;
    });
    return { start, length: end - start, parts };
  }).filter(({ length }) => length > 0);
  // Only an inconsistent comparator leaves everything in one bucket. Any order will do then, but the sort must end.
  return buckets.length > 1 ? buckets : cutUp(stretch, plan.sorted).map(inOnePart);
}

export function join({ start, parts }: Bucket, from: HostArray, to: HostArray): void {
  for (const part of parts) {
    copyElements(from, part.start, to, start, part.length);
    start += part.length;
  }
}

/** One key from each of `count` equal parts of the stretch, scattered so that no period in the data is followed. */
export function sampleOf(call: string, keys: HostArray, { start, length }: Stretch, count: number): Columns {
  const [sample, positions] = [keys.type, u32].map((type) => hostScratch(call, type, count));
  const [lanes, width] = [keys.alike(sample.lanes.buffer), keys.lanesPerElement];
  const edge = (k: number): number => Math.floor(k * (length / count));
  for (let k = 0, random = 1; k < count; k++) {
    random = (Math.imul(random, 1664525) + 1013904223) >>> 0;
    const position = start + edge(k) + Math.floor((random / 2 ** 32) * (edge(k + 1) - edge(k)));
    positions.lanes[k] = position;
    for (let lane = 0; lane < width; lane++) lanes[k * width + lane] = keys.lanes[position * width + lane];
  }
  return [sample, positions];
}

/** Options and slab arithmetic for the streamed reduce, scan and sort. */
import { checkOptions } from '../../src/core/arguments.js';
import type { Context } from '../../src/api/context.js';
import { checkLongJob } from '../../src/core/long-job.js';
import { ceilDiv } from '../../src/core/math.js';
import type { Extent } from '../../src/ranges/range.js';
import { uint } from '../../src/codegen/parameter.js';
import { type MemoryLimits, memoryLimitsOf, type StreamOptions } from './budget.js';
import type { HostArray } from './host-array.js';
import { type Transfer, contiguousTransfer } from './round.js';
import type { StreamJob } from './scheduler.js';

/** Checks the options that every streamed algorithm takes. `known` lists its other options. */
export function checkStream(
  call: string,
  devices: Context[],
  options: StreamOptions,
  known: readonly string[],
): { job: StreamJob; memory: MemoryLimits } {
  checkOptions(call, options, [...known, 'budget', 'signal', 'onProgress']);
  checkLongJob(call, options);
  const { budget, signal, onProgress } = options;
  return { job: { call, devices, signal, onProgress }, memory: memoryLimitsOf(call, devices, budget) };
}

/** A sequence cut into slabs of `size` elements, of which the last may be short. */
export class Slabs {
  readonly count: number;
  readonly size: number;

  constructor(
    private readonly length: number,
    most: number,
  ) {
    this.count = ceilDiv(length, most);
    this.size = Math.min(length, most);
  }

  lengthOf(slab: number): number {
    return Math.min(this.size, this.length - slab * this.size);
  }

  extentOf(slab: number): Extent {
    return partlyFilled(this.size, this.lengthOf(slab));
  }

  /** The transfer of this slab's elements of `array`. */
  transfer(slab: number, array: HostArray): Transfer {
    return contiguousTransfer(array, slab * this.size, this.lengthOf(slab));
  }
}

/**
 * An extent of `count` elements out of `capacity`, so that a short slab reuses the kernels and scratch of a full one.
 */
export const partlyFilled = (capacity: number, count: number): Extent => ({
  length: capacity,
  deviceLength: uint('count', count),
});

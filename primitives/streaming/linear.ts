/** What the algorithms that stream a plain sequence share. */
import { checkOptions } from '../../src/core/arguments.js';
import type { Context } from '../../src/api/context.js';
import { checkLongJob } from '../../src/core/long-job.js';
import { ceilDiv } from '../../src/core/math.js';
import type { Extent } from '../../src/ranges/range.js';
import { uint } from '../../src/codegen/parameter.js';
import { type Room, roomOf, type StreamOptions } from './budget.js';
import type { HostArray } from './host-array.js';
import { type Transfer, transferOfRun } from './round.js';
import type { Job } from './scheduler.js';

/** Checks the options that every streamed algorithm takes. `known` lists its other options. */
export function checkStream(
  call: string,
  devices: Context[],
  options: StreamOptions,
  known: readonly string[],
): { job: Job; room: Room } {
  checkOptions(call, options, [...known, 'budget', 'signal', 'onProgress']);
  checkLongJob(call, options);
  const { budget, signal, onProgress } = options;
  return { job: { call, devices, signal, onProgress }, room: roomOf(call, devices, budget) };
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
    return filled(this.size, this.lengthOf(slab));
  }

  /** The slab's own elements of `array`. */
  transfer(slab: number, array: HostArray): Transfer {
    return transferOfRun(array, slab * this.size, this.lengthOf(slab));
  }
}

/** `count` elements in room for `capacity`. Every slab then takes the same kernels and the same scratch. */
export const filled = (capacity: number, count: number): Extent => ({
  length: capacity,
  deviceLength: uint('count', count),
});

/** The device memory that a streamed job may use, and the slabs that fit it. */
import { checkInteger } from '../../src/core/arguments.js';
import type { Context } from '../../src/api/context.js';
import { ImpulseError } from '../../src/core/errors.js';
import type { LongJobOptions } from '../../src/core/long-job.js';

/** Taken by every streamed algorithm. */
export interface StreamOptions extends LongJobOptions {
  /** The most device memory to use on each context, in bytes, staging buffers included. The default is 256 MiB. */
  budget?: number;
}

/** @internal */
export interface MemoryLimits {
  readonly budget: number;
  /** The largest buffer that every context can bind. */
  readonly bufferBytes: number;
}

/** @internal */
export function memoryLimitsOf(
  call: string,
  contexts: readonly Context[],
  budget: unknown = 256 * 2 ** 20,
): MemoryLimits {
  const limits = contexts.flatMap(({ limits }) => [limits.maxBufferSize, limits.maxStorageBufferBindingSize]);
  return {
    budget: checkInteger(call, 'budget', budget, 0, Number.MAX_SAFE_INTEGER),
    bufferBytes: Math.floor(Math.min(...limits) / 16) * 16,
  };
}

/** @internal The least integer from `low` to `high` that passes, or `high + 1`. `passes` must be monotonic. */
function leastPassing(low: number, high: number, passes: (value: number) => boolean): number {
  for (high++; low < high;) {
    const middle = low + Math.floor((high - low) / 2);
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** @internal The error for a job that does not fit. `needed` is the least budget that would do, or infinite. */
export function tooSmall(
  call: string,
  { budget, bufferBytes }: MemoryLimits,
  needed: number,
  orElse = '',
): ImpulseError {
  const problem = Number.isFinite(needed)
    ? `budget is ${budget} bytes, too little for the smallest slab; pass at least ${needed}${orElse}.`
    : `the smallest slab does not fit a buffer, which maxStorageBufferBindingSize and maxBufferSize keep to ${bufferBytes} bytes; use a context with higher limits${orElse}.`;
  return new ImpulseError('limit-exceeded', call, problem);
}

/**
 * @internal Returns the plan for these limits. If `plan` finds none, throws an error that names the least budget that
 * would do.
 */
export function planWithin<Plan>(
  call: string,
  memory: MemoryLimits,
  plan: (memory: MemoryLimits) => Plan | undefined,
): Plan {
  const made = plan(memory);
  if (made !== undefined) return made;
  const most = Number.MAX_SAFE_INTEGER - 1;
  const needed = leastPassing(memory.budget, most, (budget) => plan({ ...memory, budget }) !== undefined);
  throw tooSmall(call, memory, needed > most ? Infinity : needed);
}

/** @internal Longer slabs are no faster, and would leave less to overlap and fewer steps of progress. */
export const MAX_SLAB_BYTES = 16 * 2 ** 20;
